import sys
from pathlib import Path

# The scripts there import their neighbours, as they can when run. The folder must not become a
# package: it would hide the `packaging` library.
sys.path.append(str(Path(__file__).resolve().parents[2] / "packaging"))
