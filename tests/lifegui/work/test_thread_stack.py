import platform
import subprocess
import sys
from pathlib import Path

import pytest

# New threads get macOS's 512 kB by default. OpenBLAS needs its stack only with several threads.
ON_SMALL_STACKS = """
import ctypes, os
os.environ["OPENBLAS_NUM_THREADS"] = "2"
from PySide6.QtCore import QCoreApplication
from engine.rates.fitting import fit_model
from engine.rates.settings import RatesSettings
from lifegui.work.tasks import TaskRunner
from tests.support.rates import both_sexes

libc, attributes = ctypes.CDLL(None), ctypes.create_string_buffer(128)
libc.pthread_attr_init(attributes)
libc.pthread_attr_setstacksize(attributes, ctypes.c_size_t(512 * 1024))
assert libc.pthread_setattr_default_np(attributes) == 0

def work(progress):
    settings = RatesSettings("direct-extrapolation", end_year=2030, trajectories=100)
    return fit_model(both_sexes(), ["female", "male"], settings)

application, runner = QCoreApplication([]), TaskRunner()
runner.busy_changed.connect(lambda busy: busy or application.exit())
runner.start(work, lambda results: print(len(results)), on_error=print)
application.exec()
"""


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="sets glibc's default stack")
def test_a_task_has_the_stack_that_linear_algebra_needs():
    done = subprocess.run(
        [sys.executable, "-c", ON_SMALL_STACKS],
        cwd=Path(__file__).parents[3],
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stdout) == (0, "2\n"), done.stderr
