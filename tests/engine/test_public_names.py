import re
from importlib import import_module

from engine.bayes import fitting
from lifegui.help import manual
from tests.support.bayes import small_run

PROMISE = manual.pages()["architecture"].markdown.partition("## What later versions keep")[2]


def test_every_promised_name_is_there():
    rows = re.findall(r"^\| `(engine\.[\w.]+)` \| (.+?) \|", PROMISE, re.MULTILINE)
    assert len(rows) > 10
    for module, names in rows:
        for name in re.findall(r"`(\w+)`", names):
            assert callable(getattr(import_module(module), name))


def test_the_script_of_the_manual_prints_a_summary_with_its_cautions(monkeypatch, capsys):
    monkeypatch.setattr(fitting, "run_to_end", lambda panel, settings: small_run())
    exec(re.search(r"```python\n(.+?)```", PROMISE, re.DOTALL)[1], {"__name__": "__main__"})
    printed = capsys.readouterr().out
    assert "Afghanistan" in printed and "Not converged" in printed
