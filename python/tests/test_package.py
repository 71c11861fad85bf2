import multiprocessing
import re
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
import rkz

MANUAL = Path(__file__).parents[2] / "docs" / "guide" / "python.md"
EXAMPLES = re.findall(r"```python\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.DOTALL)
SMALL = "var x in [0, 1]\nshow x^2 <= 2"


def python(code, folder):
    run = subprocess.run([sys.executable, "-c", code], cwd=folder, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr


@pytest.mark.parametrize("example", EXAMPLES, ids=range(len(EXAMPLES)))
def test_each_example_of_the_manual_runs(example, tmp_path):
    python(example, tmp_path)


def test_the_wheel_holds_the_command(tmp_path):
    (tmp_path / "false.claim").write_text("var x in [0, 1]\nshow x < 1/2")
    command = [Path(sys.executable).with_name("rkz"), "prove", "false.claim"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 1 and "refuted" in run.stdout


def test_the_other_libraries_are_optional(tmp_path):
    code = f"""
import pickle, sys
sys.modules.update(sklearn=None, pandas=None, sympy=None, scipy=None)
import rkz
assert rkz.prove({SMALL!r}) and "numpy" not in sys.modules
model = rkz.RobustKMedoids().set_params(n_clusters=1).fit([[0], [1], [5]])
assert repr(pickle.loads(pickle.dumps(model))) == "RobustKMedoids(n_clusters=1)"
assert model.cost_ == 5 and model.fit_transform([[0], [1], [5]]).tolist() == [[1], [0], [4]]
"""
    python(code, tmp_path)


@pytest.fixture
def interruptible():
    """A shell's background job starts with SIGINT ignored, and Python leaves it so."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


def test_other_threads_run_during_a_fit_and_can_interrupt_it(interruptible):
    """The fit would take hours, and the timer can fire only if the GIL is free."""
    random = np.random.default_rng(0)
    points, groups = random.random((3000, 12)), random.integers(0, 300, 3000)
    model = rkz.RobustKMedoids(40, time_limit=None)
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        model.fit(points, groups=groups)
    assert not hasattr(model, "cost_") and rkz.prove(SMALL)


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_process_can_work():
    assert rkz.prove(SMALL)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(rkz.prove, [SMALL]).get(timeout=120)
