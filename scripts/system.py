"""What pip cannot install on Linux: the venv module, Qt's system libraries and a font."""

import ctypes
import os
import shutil
import subprocess
import sys
from pathlib import Path

from commands import SetupError, run, say, succeeds

# Each library that Qt loads, with the Debian package that holds it.
QT_LIBRARIES = {
    "libdbus-1.so.3": "libdbus-1-3",
    "libEGL.so.1": "libegl1",
    "libfontconfig.so.1": "libfontconfig1",
    "libfreetype.so.6": "libfreetype6",
    "libGL.so.1": "libgl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libX11.so.6": "libx11-6",
    "libxkbcommon.so.0": "libxkbcommon0",
    # The rest are for a window on X11.
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb.so.1": "libxcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render.so.0": "libxcb-render0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-shm.so.0": "libxcb-shm0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-util.so.1": "libxcb-util1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}
FONT_PACKAGE = "fonts-dejavu-core"
FONT_FOLDERS = ("/usr/share/fonts", "/usr/local/share/fonts", "~/.local/share/fonts", "~/.fonts")


def provide(*, venv: bool, qt: bool) -> None:
    """Install whatever is missing, or say how to, all in one go."""
    if sys.platform != "linux":
        return
    libraries = [name for name in QT_LIBRARIES if not can_load(name)] if qt else []
    packages = [QT_LIBRARIES[name] for name in libraries]
    if qt and not has_font():
        packages.append(FONT_PACKAGE)
    if venv and not has_venv():
        packages.append(f"python{sys.version_info.major}.{sys.version_info.minor}-venv")
    if not packages:
        return
    if shutil.which("apt-get"):
        install(packages)
    else:
        # Other distributions may keep these where only Qt finds them, so carry on.
        say(
            "If Desktop DES does not start, install your system's equivalents of these Debian "
            f"packages: {' '.join(packages)}"
        )


def can_load(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def has_font() -> bool:
    return any(any(Path(os.path.expanduser(f)).rglob("*.[ot]t[fc]")) for f in FONT_FOLDERS)


def has_venv() -> bool:
    return succeeds([sys.executable, "-c", "import ensurepip, venv"])


def install(packages: list[str]) -> None:
    prefix = as_administrator()
    if prefix is not None:
        say(f"Installing system packages: {' '.join(packages)}")
        apt = [*prefix, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
        # One unreachable source fails the update, though the others may have all that is needed.
        run([*apt, "update"])
        options = ["-y", "--no-install-recommends", "-o", "DPkg::Lock::Timeout=120"]
        if run([*apt, "install", *options, *map(current_name, packages)]):
            return
    names = " ".join(map(current_name, packages))
    raise SetupError(
        "Desktop DES needs some system packages. Install them, then run this script again:\n\n"
        f"    sudo apt-get update && sudo apt-get install -y --no-install-recommends {names}\n"
    )


def as_administrator() -> list[str] | None:
    """What to put before a command to run it as root, or None if that needs a password."""
    if os.geteuid() == 0:
        return []
    return ["sudo", "-n"] if succeeds(["sudo", "-n", "true"]) else None


def current_name(package: str) -> str:
    """Ubuntu 24.04 and Debian 13 added `t64` to the names of some libraries."""
    renamed = f"{package}t64"
    known = subprocess.run(["apt-cache", "pkgnames", renamed], capture_output=True, text=True)
    return renamed if renamed in known.stdout.split() else package
