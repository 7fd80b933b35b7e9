import io
import sys
import time

from berge.tools.cli import activity


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_long_work_shows_its_bar(monkeypatch):
    screen = Terminal()
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr(activity, "PATIENCE", 0)
    monkeypatch.setenv("TERM", "xterm")
    with activity.Activity("reading [bold]a") as shown:
        shown.advance(1, 4)
        while "25%" not in screen.getvalue() and shown._painter.is_alive():
            time.sleep(0.01)
    assert "reading [bold]a" in screen.getvalue()
    assert "25%" in screen.getvalue()
