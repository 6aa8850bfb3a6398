import math

import pytest

from fence_core.text import formats
from fence_core.wording import plans as wording


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        (formats.percent(0.89999), "89.9%"),
        (formats.percent(0.9), "90.0%"),
        (formats.money(-1234.6, "$"), "−$1,235"),
        (formats.money(0.5, "CHF"), "CHF 0.50"),
        (formats.money(-0.001, "$"), "$0"),
        (formats.count(1, "fence"), "1 fence"),
        (wording.loss_sentence(50, 0.02), "Half of riders give up at 85 m."),
        (wording.loss_sentence(50, math.inf), "Everyone gives up beyond 50 m."),
        (wording.gap_words(999.99, 1000), "0.01%"),
        (wording.gap_words(-110, -100), "10.00%"),
        (wording.gap_words(-20, 30, "$"), "$50"),
    ],
)
def test_formats(written, expected):
    assert written == expected
