import re
import subprocess
import sys
from pathlib import Path

import pytest

from desktop_des.cli import progress
from desktop_des.cli.progress import Status

HOSTILE = "[bold]{x}[/oops] :smile: \x1b[2J"
SHOWN = "[bold]{x}[/oops] :smile: �[2J"
SHOW_CURSOR, HIDE_CURSOR, ERASE_LINE = "\x1b[?25h", "\x1b[?25l", "\x1b[2K"


@pytest.fixture
def stderr_is(monkeypatch, capsys):
    def pretend(*, terminal, term="xterm"):
        monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
        monkeypatch.setattr(progress, "_TERMINAL_SECONDS", 0)
        monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
        monkeypatch.setattr("rich.console.detect_legacy_windows", lambda: False)
        for name in ("TTY_COMPATIBLE", "TTY_INTERACTIVE"):
            monkeypatch.delenv(name, raising=False)
        for name, value in {"TERM": term, "COLUMNS": "80", "NO_COLOR": "1"}.items():
            monkeypatch.setenv(name, value)

    return pretend


def test_a_terminal_gets_a_bar_that_fills_beside_plain_text(stderr_is, capsys):
    stderr_is(terminal=True)
    shares = iter([0.25, 0.75])
    with progress.progress(lambda _: Status(HOSTILE, next(shares))) as update:
        update()
        update()
        print("result")
    out, err = capsys.readouterr()
    assert out == "result\n"
    assert [len(bar) for bar in re.findall("━+", err)][:2] == [5, 15]
    assert SHOWN in err


def test_ctrl_c_erases_the_bar_and_the_cursor_is_never_left_hidden(stderr_is, capsys):
    stderr_is(terminal=True)
    during = []

    def interrupted():
        with progress.progress(lambda _: Status("Working")) as update:
            update()
            during.append(capsys.readouterr().err)
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        interrupted()
    assert during[0].rfind(SHOW_CURSOR) > during[0].rfind(HIDE_CURSOR)
    assert capsys.readouterr().err.endswith(ERASE_LINE)


@pytest.mark.parametrize("kind", [{"terminal": False}, {"terminal": True, "term": "dumb"}])
def test_anything_else_gets_a_line_now_and_then(kind, stderr_is, capsys, monkeypatch):
    stderr_is(**kind)
    monkeypatch.setattr(progress, "_LOG_SECONDS", float("inf"))
    with progress.progress(lambda _: Status(HOSTILE, 0.5)) as update:
        update()
        update()
    assert capsys.readouterr() == ("", f"{SHOWN}\n")


def test_a_short_job_does_not_load_rich():
    code = (
        "import sys\n"
        "from desktop_des.cli import progress\n"
        "progress._QUIET_SECONDS, sys.stderr.isatty = float('inf'), lambda: True\n"
        "with progress.progress(lambda _: progress.Status('')) as update: update()\n"
        "print('rich.progress' in sys.modules)"
    )
    root = Path(__file__).parents[2]
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, cwd=root)
    assert (done.stdout, done.stderr) == ("False\n", "")
