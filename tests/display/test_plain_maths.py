import pytest

from tslab.display.plain_maths import plain_maths


@pytest.mark.parametrize(
    ("latex", "text"),
    [
        (r"X_t = \phi_{1}\,X_{t-1} + Z_t", "X_t = φ_1 X_{t-1} + Z_t"),
        (r"\hat\sigma^2 \le 10^{-3}", "σ̂² ≤ 10⁻³"),
        (r"\frac{1 + \frac{a}{b}}{\sqrt{n - 1}}", "(1 + a/b)/(√(n - 1))"),
        (r"\frac{\sigma^2}{2\pi}", "(σ²)/(2π)"),
        (r"\frac{1}{12} + \frac{a}{\phi_1} + \tfrac12", "1/12 + a/φ_1 + 1/2"),
        (r"2\times\frac{a}{b}", "2×a/b"),
        (r"\cos\frac{k}{3} + \frac12x", "cos(k/3) + (1/2)x"),
        (r"\phi\hat{x} + \pi\mathrm{e}", "φx̂ + πe"),
        (r"\Lambda \varphi \int \partial \mathbb{E}", "Λ φ ∫ ∂ E"),
        (r"\begin{pmatrix} 1 & \phi \\ 0 & 1 \end{pmatrix}", "[1, φ; 0, 1]"),
        (r"\begin{aligned} a &= 1 \\b &= 2\end{aligned}", "a = 1\nb = 2"),
        (r"\left\{ 95\% \right\} \text{a\_b}", "{ 95% } a_b"),
        (r"\operatorname{var}(\bar{X}) \log n", "var(X̄) log n"),
    ],
)
def test_latex_as_text(latex, text):
    assert plain_maths(latex) == text
