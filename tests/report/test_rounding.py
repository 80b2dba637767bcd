import pytest

from epicorrect.report.rounding import with_interval


@pytest.mark.parametrize(
    ("name", "figures", "text"),
    [
        ("infections", (4_079_140, 3_381_000, 5_364_000), "4.1 million (3.4 to 5.4 million)"),
        ("infections", (4_079_140, 4_001_000, 4_164_000), "4.08 million (4.00 to 4.16 million)"),
        ("infections", (11_400_000, 1_380_000, 168_000_000), "10 million (1 to 200 million)"),
        ("infections", (999_700, 810_000, 1_240_000), "1.0 million (810,000 to 1.2 million)"),
        ("infections", (12.4, 9.6, 17.2), "12 (10 to 17)"),
        ("infections", (0, 0, 0), "0"),
        ("attack_rate", (0.0903, 0.0525, 0.157), "9% (5 to 16%)"),
        ("attack_rate", (0.000534, float("nan"), float("nan")), "0.053%"),
        ("factor", (1.998, 1.43, 3.33), "2.0 (1.4 to 3.3)"),
    ],
)
def test_digits_follow_the_interval(name, figures, text):
    assert with_interval(dict(zip([name, f"{name}_lower", f"{name}_upper"], figures, strict=True)), name) == text
