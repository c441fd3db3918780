import contextlib
import io

import pytest

import tslab as ts
from tslab.display.blocks import Table
from tslab.display.plain_maths import _SYMBOLS
from tslab.errors.encodings import legible


def stream(encoding):
    return io.TextIOWrapper(io.BytesIO(), encoding, newline="\n", write_through=True)


def printed(encoding, shown):
    with contextlib.redirect_stdout(stream(encoding)) as out:
        print(shown)
    return out.buffer.getvalue().decode(encoding)


@pytest.mark.parametrize(
    ("text", "encoding", "expected"),
    [
        ("σ² = 1.5 × 10⁻¹²", "ascii", "sigma^2 = 1.5 x 10^-12"),
        ("σ² = 1.5 × 10⁻¹²", "cp1252", "sigma² = 1.5 × 10^-12"),
        ("σ² = 1.5 × 10⁻¹²", "utf-8", "σ² = 1.5 × 10⁻¹²"),
        ("−0.5 ≤ φ₁, 2πω, θ\u0302, Λ", "ascii", "-0.5 <= phi_1, 2 pi omega, theta_hat, Lambda"),
        ("Étudiant Æ, Straße", "ascii", "Etudiant AE, Strasse"),
        ("Étudiant 学", "cp1252", "Étudiant \\u5b66"),
    ],
)
def test_only_what_the_stream_lacks_is_spelled_out(text, encoding, expected):
    assert legible(text, stream(encoding)) == expected


def test_every_symbol_of_the_displays_has_a_spelling():
    assert "\\" not in legible(" ".join(_SYMBOLS.values()), stream("ascii"))


@pytest.mark.parametrize("encoding", ["ascii", "cp1252", "cp437", "cp932"])
def test_displays_errors_and_warnings_print_on_any_stream(encoding):
    fit = ts.fit_arima(ts.datasets.load("lh"), (1, 0, 1))
    messages = [kind("α + β ≥ 1") for kind in (ts.InputError, ts.FitWarning, ts.DataWarning)]
    for shown in [fit, [fit], fit.explain(), fit.diagnose(), fit.forecast(2), ts.ARMA([-0.5]).spectrum(), *messages]:
        text = printed(encoding, shown)
        assert "\\u" not in text and text.count("?") == str(shown).count("?")
    assert printed("utf-8", fit) == f"{fit}\n" and not repr(fit).isascii()


def test_a_table_stays_in_line():
    with contextlib.redirect_stdout(stream("ascii")):
        lines = Table(["", "value"], [["σ²", "−1.5"], ["mean", "2"]]).text().splitlines()
    assert lines == ["           value", "  sigma^2   -1.5", "  mean         2"]
