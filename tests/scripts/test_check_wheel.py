from check_wheel import missing_files


def test_files_left_out_of_the_wheel_are_named(tmp_path):
    shipped = ["desktop_des/a.py", "docs/a.md"]
    left_out = ["desktop_des/support/b.c", "docs/images/b.png", "LICENSE"]
    installed = ["site/desktop_des/a.py", "site/desktop_des/_bundled/docs/a.md"]
    for name in (*shipped, *left_out, *installed, "desktop_des/__pycache__/a.pyc"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    assert missing_files(tmp_path / "site" / "desktop_des", tmp_path) == left_out
