"""The compile cache mends itself, is shared safely and is never needed. A toy kernel stands in for the real ones."""

import ast
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import scheduler
from scheduler.solvers.compiled.cache import sources

TOY = """
from scheduler.solvers.compiled import kernel

@kernel
def triple(x):
    return 3 * x

print(triple(14), "loaded" if triple.stats.cache_hits else "compiled")
"""
COMPILED, LOADED = "42 compiled\n", "42 loaded\n"
DAMAGE = {
    "empty": lambda content: b"",
    "cut": lambda content: content[: len(content) // 2],
    "first block zeroed": lambda content: bytes(4096) + content[4096:],
    "later block zeroed": lambda content: content[:1024] + bytes(4096) + content[5120:],
    "last bit flipped": lambda content: content[:-1] + bytes([content[-1] ^ 1]),
}


def start(folder, before="", **environment):
    script = folder / "toy.py"
    if not script.exists():
        script.write_text(before + TOY)
    usual = {"BLOCKOUT_CACHE_DIR": str(folder / "cache"), "PYTHONPATH": str(Path(scheduler.__file__).parents[1])}
    return subprocess.Popen(
        [sys.executable, script], env=os.environ | usual | environment, stdout=subprocess.PIPE, text=True
    )


def output(process):
    printed, _ = process.communicate()
    assert process.returncode == 0
    return printed


def cached(folder):
    return [path for path in (folder / "cache").rglob("*") if path.is_file()]


@pytest.fixture(scope="module")
def warm(tmp_path_factory):
    folder = tmp_path_factory.mktemp("warm")
    assert output(start(folder)) == COMPILED
    return folder


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_file_is_compiled_again_and_replaced(warm, damage):
    assert cached(warm)
    for path in cached(warm):
        path.write_bytes(DAMAGE[damage](path.read_bytes()))
    assert output(start(warm)) == COMPILED
    assert output(start(warm)) == LOADED


def test_processes_that_compile_at_once_leave_one_sound_file(tmp_path):
    assert {output(process) for process in [start(tmp_path) for _ in range(3)]} <= {COMPILED, LOADED}
    assert len(cached(tmp_path)) == 1
    assert output(start(tmp_path)) == LOADED


def test_a_disk_that_fills_during_the_write_is_left_clean(tmp_path):
    pytest.importorskip("resource")
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))"
    assert output(start(tmp_path, full, PYTHONDONTWRITEBYTECODE="1")) == COMPILED
    assert cached(tmp_path) == []


def test_kernels_work_with_no_folder_to_cache_them_in(tmp_path):
    (tmp_path / "file").touch()
    nowhere = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "BLOCKOUT_CACHE_DIR"], str(tmp_path / "file" / "below"))
    assert output(start(tmp_path, **nowhere)) == COMPILED


def test_code_compiled_without_bounds_checks_is_not_used_when_they_are_asked_for(tmp_path):
    assert output(start(tmp_path, NUMBA_BOUNDSCHECK="0")) == COMPILED
    assert output(start(tmp_path, NUMBA_BOUNDSCHECK="1")) == COMPILED


def test_a_change_in_another_source_is_not_missed(tmp_path):
    package = tmp_path / "scheduler"  # beside the script, so it is the one imported
    shutil.copytree(Path(scheduler.__file__).parent, package, ignore=shutil.ignore_patterns("__pycache__"))
    assert output(start(tmp_path)) == COMPILED
    assert output(start(tmp_path)) == LOADED
    for source in ("model/case.py", "solvers/watch.py"):
        with open(package / source, "a") as file:
            file.write("\n")
        assert output(start(tmp_path)) == COMPILED


def test_the_key_covers_every_module_of_ours_that_a_covered_one_imports():
    """Kernels are defined in covered files, so by induction no code or constant of theirs comes from elsewhere."""
    root, covered = Path(scheduler.__file__).parents[1], set(sources())
    assert {path for path in (root / "scheduler").rglob("*.py") if "\n@kernel" in path.read_text("utf-8")} < covered
    imported = set()
    for path in covered:
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom):
                assert node.level == 0, path
                imported.add(node.module)
            elif isinstance(node, ast.Import):
                imported.update(alias.name for alias in node.names)
    ours = [root.joinpath(*name.split(".")) for name in imported if name.split(".")[0] == "scheduler"]
    assert len(ours) > 30
    assert [path for path in ours if not {path.with_suffix(".py"), path / "__init__.py"} & covered] == []
