"""Time the kits of some standard designs, and count what is in them.

python benchmarks/kits.py [--pictures docs/images]
"""

import argparse
import base64
import io
import json
import re
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

from harness import designed, print_headings, print_row
from PIL import Image
from shields import DESIGNS as SHIELDED

from designs import DESIGNS as CLOSED

KITS = {
    "sphere": (CLOSED["sphere"], "--bed 180x180x180mm"),
    "cos-theta": (CLOSED["cos-theta"], "--bed 250x210x210mm"),
    "room": (SHIELDED["room"], "--door +x,900x2000mm"),
}
HEADINGS = ["Design", "Options", "Files to print", "Copies", "Panels", "Time, s"]
SHOWN_STEPS = (2, 3, 4)  # of the sphere's, from 0


def timed_kit(tables, options, folder):
    """The kit's archive, and the seconds for the whole command."""
    designed(tables).save(folder / "coil")
    program = [sys.executable, "-m", "streamcoil"]
    command = [*program, "export", "coil", "kit.zip", "--part", "kit", *options.split()]
    started = time.perf_counter()
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return zipfile.ZipFile(folder / "kit.zip"), time.perf_counter() - started


def draw_steps(archive, path):
    """The first view of some steps, side by side."""
    page = archive.read("instructions.html").decode()
    files = [base64.b64decode(each) for each in re.findall(r'base64,([^"]+)', page)]
    views = [Image.open(io.BytesIO(files[step])) for step in SHOWN_STEPS]
    width, height = views[0].width // 2, views[0].height
    picture = Image.new("RGB", (len(views) * width, height))
    for k, view in enumerate(views):
        picture.paste(view, (k * width, 0))
    picture.quantize().save(path, optimize=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pictures", type=Path, help="where to draw kit.png")
    pictures = parser.parse_args().pictures

    print_headings(HEADINGS)
    for name, (tables, options) in KITS.items():
        with tempfile.TemporaryDirectory() as folder:
            archive, seconds = timed_kit(tables, options, Path(folder))
            manifest = json.loads(archive.read("kit.json"))
            if pictures and name == "sphere":
                draw_steps(archive, pictures / "kit.png")
        pieces = manifest["pieces"]
        copies = sum(len(piece["transforms"]) for piece in pieces)
        counts = [len(pieces), copies, len(manifest["panels"])]
        print_row([name, f"`{options}`", *map(str, counts), f"{seconds:.0f}"])


if __name__ == "__main__":
    main()
