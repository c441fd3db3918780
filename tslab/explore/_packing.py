"""Scenes as compact JSON for `explorer.js`."""

import base64
import io
from typing import Any

from matplotlib.figure import Figure

from tslab.display.packing import PicturePacker, is_crowded
from tslab.explore._definition import Outcome, Scene


def in_pixels(scene: Scene) -> bool:
    return scene.figure is not None if scene.picture is None else is_crowded(scene.picture)


def _image(figure: Figure) -> dict[str, Any]:
    file = io.BytesIO()
    figure.savefig(file, format="webp", dpi=125, facecolor="white", pil_kwargs={"quality": 80, "method": 2})
    source = f"data:image/webp;base64,{base64.b64encode(file.getvalue()).decode()}"
    return {"source": source, "width": round(100 * figure.get_figwidth()), "alt": getattr(figure, "alt", "A figure.")}


class Packer(PicturePacker):
    def _scene(self, scene: Scene) -> dict[str, Any]:
        packed: dict[str, Any] = {name: self._plain(getattr(scene, name)) for name in ("caption", "code", "html")}
        if scene.right is not None:
            packed["right"] = bool(scene.right)
        if scene.figure is not None:
            packed["image"] = _image(scene.figure)
        elif scene.picture is not None and in_pixels(scene):
            packed["image"] = _image(scene.picture.draw())
        elif scene.picture is not None:
            packed |= self.picture(scene.picture)
        return packed

    def frame(self, outcome: Outcome) -> dict[str, Any]:
        packed: dict[str, Any] = {"refused": True}
        if outcome.scene:
            with outcome.guarded():
                packed = self._scene(outcome.scene)
        return packed | {"trouble": self._plain(outcome.trouble)}
