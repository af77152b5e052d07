"""Renew the gallery's pictures from a folder that holds each example's results.

A picture's text in docs/gallery.md is the title of its figure. The last of that title is taken.
"""

import io
import re
import shutil
import sys
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

DOCS = Path(__file__).resolve().parents[1] / "docs"
PICTURES = re.findall(r"!\[(.*?)\]\((.*?)\)", (DOCS / "gallery.md").read_text())

with sync_playwright() as playwright:
    flags = ["--enable-unsafe-swiftshader", "--use-angle=swiftshader"]
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
    for title, file in PICTURES:
        page = browser.new_page(viewport={"width": 1280, "height": 900})
        page.set_default_timeout(240_000)
        page.goto(Path(sys.argv[1], Path(file).stem, "report.html").resolve().as_uri())
        plot = page.locator("figure", has_text=re.compile(f"^{re.escape(title)}")).last.locator(
            ".plot"
        )
        plot.scroll_into_view_if_needed()
        plot.locator(".main-svg").first.wait_for()
        Image.open(io.BytesIO(plot.screenshot())).save(DOCS / file, quality=70)
        page.close()
