import os
import subprocess
import sys

from fence_core.text.language import languages
from tests.browser.driver import ROOT

FORMATS = ("html", "pptx", "xlsx", "csv", "geojson", "gpkg", "kml", "gbfs")


def test_the_wheel_plans_exports_and_serves_outside_the_checkout(own_server, visit, tmp_path):
    installed = tmp_path / "installed"
    env = {"PYTHONPATH": str(installed)}

    def python(*arguments):
        command = [sys.executable, *map(str, arguments)]
        done = subprocess.run(
            command, cwd=tmp_path, env=os.environ | env, capture_output=True, text=True, check=False
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path],
        cwd=ROOT,
        check=True,
    )
    (wheel,) = tmp_path.glob("*.whl")
    python("-m", "pip", "install", "--no-deps", "--no-index", "--target", installed, wheel)
    packages = {path.name for path in installed.iterdir() if "." not in path.name}
    assert packages - {"bin", "Scripts"} == {"fence_core"}
    assert str(installed) in python("-c", "from fence_core.resources import *; print(APP_FOLDER)")

    assert "planned for" in python("-m", "fence_core", "solve", "--demo", "--save", "demo.gpkg")
    for kind in FORMATS:
        python("-m", "fence_core", "export", "demo.gpkg", "--format", kind, "--out", f"out.{kind}")
        assert (tmp_path / f"out.{kind}").exists()

    catalogues = (installed / "fence_core" / "text" / "locale").iterdir()
    assert sorted(path.name for path in catalogues) == [f"{name}.mo" for name in languages()[1:]]
    python(
        *[
            "-m",
            "fence_core",
            "export",
            "demo.gpkg",
            "--format",
            "csv",
            "--out",
            "zh.csv",
            "--lang",
            "zh",
        ]
    )
    assert (tmp_path / "zh.csv").read_text("utf-8-sig").startswith("围栏")

    visitor = visit(own_server(env=env))
    visitor.wait_for_plan()
    assert len(visitor.dots()) == int(visitor.figures()["Fences"])
    for title in ("Data", "Demand", "Week", "Compare", "Present", "Projects"):
        visitor.go(title)
        visitor.assert_healthy()
