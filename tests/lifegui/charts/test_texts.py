from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QFontDatabase

from engine.analysis.chart_texts import ChartTexts, Heading
from engine.data.credits import areas_credit, data_credit, named_credit
from engine.messages import Message, join
from engine.storage.run_file import load_study, save_study
from lifegui.charts import Axis, Figure, Line, font_warning, reworded, save_drawing
from lifegui.charts.small_print import paragraphs
from lifegui.cli import main
from lifegui.tabs.projections.tab import ProjectionsTab
from tests.support.bayes import small_run
from tests.support.driving import in_next_dialog

NO_FONT_HAS = "\U00013fff"


@pytest.fixture
def tab(state, show):
    state.set_run(small_run())
    state.set_location("392")
    return show(ProjectionsTab(state))


def edit(qtbot, chart, every_place=False, **texts):
    def fill(dialog):
        for name, text in texts.items():
            getattr(dialog, name).setText(text)
        dialog.every_place.setChecked(every_place)
        dialog.accept()

    in_next_dialog(fill)
    qtbot.mouseClick(chart.edit_button, Qt.MouseButton.LeftButton)


def test_edited_texts_are_shown_saved_used_by_the_command_and_undone(tab, state, qtbot, tmp_path):
    chart, method = tab.fan.chart, state.projection.model
    edit(qtbot, chart, title="Figure 3 <b>", subtitle="Our outlook", source="Source: our office")
    assert (chart.figure.title, chart.figure.subtitle) == ("Figure 3 <b>", "Our outlook")
    *_, (note, _), (source, _) = paragraphs(chart.figure)
    assert method in note and source == "Source: our office"

    run_file, svg = tmp_path / "run.h5", tmp_path / "chart.svg"
    save_study(run_file, state.study)
    assert load_study(run_file).chart_texts == state.study.chart_texts
    main(["chart", str(run_file), "--location", "Japan", "--sex", "female", "--out", str(svg)])
    assert "Figure 3 &lt;b&gt;" in svg.read_text() and "our office" in svg.read_text()

    state.set_location("356")
    assert (chart.figure.title, chart.figure.source) == ("India, females", "Source: our office")
    state.undo()
    assert chart.figure.source == "Data: Simulated data."


def test_a_title_for_every_location_reaches_a_batch(tab, qtbot, dialogs, settle, tmp_path):
    edit(qtbot, tab.fan.chart, every_place=True, title="Women of Japan")
    dialogs.will_choose(tmp_path)
    batch = tab.fan.chart.menu.actions()[-1].menu()
    next(action for action in batch.actions() if "SVG" in action.text()).trigger()
    settle()
    assert "Women of Chile" in (tmp_path / "Chile.svg").read_text()


def test_a_title_without_the_name_stays_with_its_own_location(tab, state, qtbot):
    edit(qtbot, tab.fan.chart, every_place=True, title="Japon")
    state.set_location("356")
    assert tab.fan.chart.figure.title == "India, females"


def test_one_location_can_keep_the_original_among_others_that_do_not():
    figure = Figure("Niger, males", Axis(), Axis(), [], place="Niger", identity=("fan", "562"))
    general = Heading("Niger beside Nigeria")
    texts = ChartTexts().with_heading(figure.identity, general, "Niger", every_place=True)
    chad = replace(figure, title="Chad, males", place="Chad", identity=("fan", "148"))
    assert reworded(chad, texts).title == "Chad beside Nigeria"
    texts = texts.with_heading(chad.identity, Heading(), "Chad")
    assert [reworded(f, texts).title for f in (chad, figure)] == [chad.title, general.title]


def test_a_named_source_is_replaced_only_where_it_is_credited():
    own, other = data_credit("a.csv"), data_credit("other.csv")
    texts = ChartTexts().with_credit(own, "Source: census.")
    assert texts.credit(join([own, areas_credit("b.csv")])) == "Source: census. Areas: b.csv."
    named = join([data_credit("UN"), named_credit("Tuvalu", "a.csv")])
    assert texts.credit(named) == "Data: UN. Tuvalu: census."
    assert texts.credit(other) == other
    assert texts.with_credit(own, own) == ChartTexts()


def test_texts_stay_with_a_chart_whose_title_and_source_line_are_worded_otherwise(tab, qtbot):
    original = tab.fan.chart.figure
    edit(qtbot, tab.fan.chart, title="Figure 3", source="Our office")
    source = Message("Données : {credited}.", **original.source.values)
    shown = reworded(replace(original, title="Japon, femmes", source=source), tab.fan.chart.texts)
    assert (shown.title, shown.source) == ("Figure 3", "Our office")


@pytest.mark.parametrize("where", ["title", "legend"])
def test_letters_without_a_font_are_named_on_saving(qapp, tmp_path, where):
    title, label = (NO_FONT_HAS if where == part else "Côte" for part in ("title", "legend"))
    figure = Figure(title, Axis(), Axis(), [Line([0, 1], [0, 1], label)])
    assert "U+13FFF" in save_drawing(figure, tmp_path / "chart.pdf")
    assert not save_drawing(figure, tmp_path / "chart.svg")
    assert not font_warning(["Côte d’Ivoire – “Δ1”"])


def test_a_script_that_no_font_can_shape_is_named_too(qapp):
    has_font = bool(QFontDatabase.families(QFontDatabase.WritingSystem.Devanagari))
    assert ("U+092D" in font_warning(["भारत"])) != has_font
