# PyInstaller's recipe. build_program.py runs it, after laying out build/stage/.
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_submodules

sys.path.insert(0, SPECPATH)
import bundle_contents
import notices

from engine import __version__

ROOT = Path(SPECPATH).parent
STAGE = ROOT / "build" / "stage"

analysis = Analysis(
    [str(ROOT / "lifegui" / "__main__.py")],
    pathex=[str(ROOT)],
    datas=[(str(STAGE / "resources"), "engine/_resources")],
    # Commands, tabs and models are imported by name when first needed.
    hiddenimports=collect_submodules("engine") + collect_submodules("lifegui"),
    # python-docx finds its templates by a path through its folders, so those must exist.
    module_collection_mode={"docx": "pyz+py"},
    excludes=bundle_contents.EXCLUDED_MODULES,
)
binaries = [entry for entry in analysis.binaries if bundle_contents.is_wanted(*entry[:2])]
datas = [entry for entry in analysis.datas if bundle_contents.is_wanted(*entry[:2])]
notices.write(
    STAGE / "licences",
    modules=[name for name, *_ in analysis.pure],
    system_files=[Path(file) for _, file, _ in binaries if bundle_contents.is_from_system(file)],
)

code = PYZ(analysis.pure)


def executable(name, console):
    icon = {"win32": STAGE / "icon.ico", "darwin": STAGE / "icon.icns"}.get(sys.platform)
    return EXE(
        code,
        analysis.scripts,
        exclude_binaries=True,
        name=name,
        console=console,
        icon=icon and str(icon),
        upx=False,
    )


executables = [executable("lifegui", console=sys.platform == "linux")]
if sys.platform == "win32":
    # A windowed program cannot print there, so the commands get a program of their own.
    executables.append(executable("lifegui-cli", console=True))
folder = COLLECT(*executables, binaries, datas, name="LifeGUI", upx=False)

if sys.platform == "darwin":
    # Users drag only the bundle to Applications, so the licences must be inside it.
    licences = [
        (file.relative_to(STAGE).as_posix(), str(file), "DATA")
        for file in (STAGE / "licences").rglob("*")
        if file.is_file()
    ]
    BUNDLE(
        folder,
        licences,
        name="LifeGUI.app",
        icon=str(STAGE / "icon.icns"),
        version=__version__,
        info_plist={
            "LSMinimumSystemVersion": "14.4",  # that of the pinned Qt
            "NSHighResolutionCapable": True,
            "NSRequiresAquaSystemAppearance": False,
        },
    )
