"""A plan in Jupyter. It uses no scripts or links, so it shows offline and in a saved notebook."""

from fence_core.export.picture.drawing import draw_map
from fence_core.export.picture.labels import LABEL_SIZE
from fence_core.export.presentation import Presentation
from fence_core.export.templating import template
from fence_core.plan.plan import Plan
from fence_core.text.formats import DEFAULT_CURRENCY

_MAP_POINTS = 510, 380


def plan_html(plan: Plan) -> str:
    shown = Presentation(plan, title="", currency=DEFAULT_CURRENCY)
    picture = draw_map(shown, *_MAP_POINTS) if shown.located else None
    return template("notebook.html").render(
        shown=shown,
        picture=picture,
        label_size=LABEL_SIZE,
    )
