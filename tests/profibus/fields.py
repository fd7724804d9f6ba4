"""Holds the plugin's fields against the analyzer's."""
import os
import subprocess

import pytest

from harness import BUILD, ROOT, decode, tshark_fields


def _like(value, shown):
    if isinstance(value, str):
        return shown
    return pytest.approx(int(shown, 16) if shown.startswith("0x") else float(shown), abs=0.051 if isinstance(value, float) else 0)


def assert_every_field(capture, protocols):
    """The capture, with a frame in each packet, uses every field of these protocols, and both front ends agree on each."""
    if not (BUILD / "plugins").is_dir():
        pytest.skip("this build has no plugin")
    listing = subprocess.run([ROOT / "scripts/tshark", "-G", "fields"], capture_output=True, text=True, check=True,
                             env={**os.environ, "BUSLENS_BUILD": str(BUILD)})
    rows = [line.split("\t") for line in listing.stdout.splitlines()]
    names = sorted({row[2] for row in rows if row[0] == "F" and row[4] in protocols and row[3] != "FT_NONE"})
    frames = decode(capture)
    assert names == sorted({name for frame in frames for name in frame["fields"] if name.split(".")[0] in protocols})

    for frame, packet in zip(frames, tshark_fields(capture, *names), strict=True):
        for name, shown in zip(names, packet):
            values = frame["fields"].get(name, [])
            values = values if isinstance(values, list) else [values]
            assert values == [_like(*pair) for pair in zip(values, shown, strict=True)], (frame["n"], name)
