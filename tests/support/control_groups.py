"""Folders that stand in for the kernel's control groups."""

from feynbench.simulators import control_groups


def fake_groups(monkeypatch, root, own, files, mounts=""):
    """`own` and `mounts` are this process's files in /proc, and `files` lie under `root`."""
    for name, text in {"own": own, "mounts": mounts, **files}.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(f"{text}\n")
    monkeypatch.setattr(control_groups, "_OWN_GROUPS", root / "own")
    monkeypatch.setattr(control_groups, "_MOUNTS", root / "mounts")
    monkeypatch.setattr(control_groups, "_USUAL_ROOT", root)
