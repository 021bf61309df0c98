"""Makes the README's screenshot and its animation of a drag, from the real dashboard."""

import io
from pathlib import Path

import numpy as np
from PIL import Image
from playwright.sync_api import Page

import tmcore as tm
from tests.live import Server, chromium, wait_until_ready

_FOLDER = Path(__file__).parents[1] / "assets" / "pictures"
_STAGE = {"x": 292, "y": 45, "width": 1074, "height": 723}
_DRAGGED_ELEMENTS = (3, 13, 5)
_FRAMES_A_DRAG = 10


def _frame(page: Page) -> Image.Image:
    wait_until_ready(page)
    page.wait_for_timeout(350)
    picture = Image.open(io.BytesIO(page.screenshot(clip=_STAGE))).convert("RGB")  # type: ignore[arg-type]
    return picture.resize((860, 579), Image.Resampling.LANCZOS)


def _animate(page: Page) -> None:
    frames, times_ms = [_frame(page)], [900]
    for element in _DRAGGED_ELEMENTS:
        box = page.get_by_test_id(f"pulse-{element}-1").bounding_box()
        assert box is not None
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        page.mouse.move(x, y)
        page.mouse.down()
        for offset in np.linspace(0, 150, _FRAMES_A_DRAG + 1)[1:]:
            page.mouse.move(x + offset, y)
            frames.append(_frame(page))
        page.mouse.up()
        times_ms += [90] * (_FRAMES_A_DRAG - 1) + [500]
    page.keyboard.press("Escape")
    page.get_by_role("button", name="Optimise").click()
    page.get_by_test_id("run-status").filter(has_text="Done").wait_for()
    frames.append(_frame(page))
    # One palette for all frames lets the file store only what changes.
    palette = frames[-2].quantize(255, Image.Quantize.FASTOCTREE, kmeans=3)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(
        _FOLDER / "drag.gif", save_all=True, append_images=rest, duration=[*times_ms, 2500], loop=0
    )


def main() -> None:
    _FOLDER.mkdir(exist_ok=True)
    with Server() as server, chromium() as browser:
        page = browser.new_page(viewport={"width": 1366, "height": 768}, reduced_motion="reduce")
        page.goto(server.url)
        page.get_by_role("button", name="Use the workbench").click()
        page.get_by_label("Waves shown").select_option("1")
        _animate(page)
        page.get_by_label("Preset").select_option(label=tm.presets()["steered-beams"])
        page.get_by_text("requirements met").wait_for(state="attached")
        page.evaluate("tmlab.live.setCursor(0.4), tmlab.live.moveProbe(30)")
        page.wait_for_timeout(2000)
        page.screenshot(path=_FOLDER / "workbench.png")


if __name__ == "__main__":
    main()
