"""Build the Go binary into the wheel.

GOOS and GOARCH choose the platform. A release also sets BANANA_VERSION, and names in
BANANA_BUILT a folder that has the binary and its notices already.
"""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


def python_version(tag: str) -> str:
    """Return the version of the wheel for a tag, or for what `git describe` prints.

    A pre-release such as v1.0.0-rc1 becomes 1.0.0rc1, which pip sorts below 1.0.0. Any other
    suffix becomes a local version, as v1.0.0-3-gabc123 becomes 1.0.0+3-gabc123.
    """
    version = tag.removeprefix("v")
    version = re.sub(r"^([\d.]+)-(alpha|beta|rc|pre|dev)[.-]?(\d*)", r"\1\2\3", version)
    return version.replace("-", "+", 1)


VERSION = python_version(os.environ.get("BANANA_VERSION", "0.dev0"))

# The binary is static, so it runs on any Linux.
PLATFORMS = {
    "linux/amd64": "manylinux2014_x86_64.musllinux_1_1_x86_64",
    "linux/arm64": "manylinux2014_aarch64.musllinux_1_1_aarch64",
    "darwin/amd64": "macosx_12_0_x86_64",
    "darwin/arm64": "macosx_12_0_arm64",
    "windows/amd64": "win_amd64",
    "windows/arm64": "win_arm64",
}


class GoHook(BuildHookInterface[Any]):
    """The hook through which Hatch builds the binary and tags the wheel with its platform."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if not shutil.which("go"):
            raise RuntimeError("building banana-tda needs Go: install it, or use a built wheel")
        target = "/".join(self.go("env", "GOOS", "GOARCH").split())
        build_data["pure_python"] = False
        if target in PLATFORMS:
            build_data["tag"] = f"py3-none-{PLATFORMS[target]}"
        else:
            build_data["infer_tag"] = True

        self.scratch = tempfile.TemporaryDirectory()
        editable = Path(self.root, "python", "banana_tda", "bin")
        folder = editable if version == "editable" else Path(self.scratch.name)
        if built := os.environ.get("BANANA_BUILT"):
            folder = Path(built)
        else:
            self.go("build", "-trimpath", "-ldflags=-s -w", "-o", f"{folder}/", "./cmd/analyze")
        for name in ("analyze", "analyze.exe", "NOTICES.txt"):
            if (folder / name).exists() and version != "editable":
                build_data["force_include"][str(folder / name)] = f"banana_tda/bin/{name}"

    def go(self, *args: str) -> str:
        """Run the go command without cgo, and return its output."""
        environment = {**os.environ, "CGO_ENABLED": "0"}
        return subprocess.check_output(["go", *args], cwd=self.root, env=environment, text=True)

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()
