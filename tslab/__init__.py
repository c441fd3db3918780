"""A time-series textbook that runs.

The names below are the whole public interface. Each is imported on first use, so that `import tslab` is instant.
"""

from importlib import import_module
from types import FunctionType
from typing import Any

# Section of the reference -> module -> names.
_PUBLIC: dict[str, dict[str, tuple[str, ...]]] = {
    "Series": {
        "series.files": ("read_series", "read_table"),
        "series.transforms": ("diff", "returns", "box_cox"),
        "series.fractional": ("fractional_diff",),
        "series.plots": ("plot", "lag_plot", "season_plot", "qq_plot"),
        "series.candlesticks": ("candlestick_plot",),
    },
    "Correlation and tests": {
        "correlation.sample": ("acvf", "acf", "pacf"),
        "correlation.cross": ("ccf",),
        "correlation.correlogram": ("Correlogram",),
        "correlation.mean": ("sample_mean", "variance_of_mean", "SampleMean"),
        "arima.bartlett": ("bartlett_formula", "SamplingErrors"),
        "correlation.validity": ("is_autocovariance", "AutocovarianceCheck"),
        "correlation.recursion": ("durbin_levinson", "DurbinLevinson"),
        "correlation.innovations": ("innovations_algorithm", "InnovationsAlgorithm"),
        "correlation.predictor": ("best_linear_predictor", "LinearPredictor"),
        "correlation.whiteness": ("ljung_box", "box_pierce", "turning_point"),
        "correlation.normality": ("jarque_bera", "shapiro_wilk"),
        "correlation.unit_roots": ("adf", "kpss", "phillips_perron", "UnitRootTest"),
        "fitting.comparison": ("likelihood_ratio", "compare"),
        "fitting.summary": ("FitSummary",),
        "fitting.side_by_side": ("CoefficientTable",),
        "correlation.hypothesis": ("HypothesisTest",),
    },
    "Processes": {
        "arima.backshift": ("B", "LagPolynomial"),
        "arima.elementary": ("WhiteNoise", "RandomWalk", "RandomCosine"),
        "arima.process": ("ARMA", "ARIMA"),
        "arima.long_memory.process": ("ARFIMA",),
    },
    "Fits": {
        "arima.fit": ("fit_arima",),
        "arima.autoregression": ("fit_ar",),
        "arima.long_memory.fit": ("fit_arfima",),
        "arima.automatic": ("auto_arima",),
        "fitting.fit": ("Fit",),
        "arima.result": ("ARIMAFit",),
        "arima.long_memory.result": ("ARFIMAFit",),
        "fitting.forecast": ("Forecast",),
        "fitting.table_forecast": ("TableForecast",),
        "fitting.diagnosis": ("Diagnosis",),
        "fitting.table_diagnosis": ("TableDiagnosis",),
        "arima.overfitting": ("Overfit",),
        "fitting.bootstrap": ("Bootstrap",),
        "fitting.many": ("fit_many", "Fits"),
        "fitting.rolling": ("rolling_origin",),
        "fitting.evaluation": ("Evaluation",),
    },
    "Trend and season": {
        "trends.regression": ("fit_trend", "fit_curve"),
        "trends.trend_fit": ("TrendFit",),
        "trends.formula": ("Trend",),
        "trends.filters": ("LinearFilter",),
        "trends.blocks": ("block_average", "range_mean_plot"),
        "trends.decomposing": ("decompose", "stl"),
        "trends.decomposition": ("Decomposition",),
        "trends.smoothing": ("fit_smoothing",),
        "trends.smoothing_fit": ("SmoothingFit",),
        "trends.smoother": ("Smoother",),
        "arima.box_cox": ("box_cox_profile", "BoxCoxProfile"),
    },
    "Spectra": {
        "spectral.periodogram": ("periodogram", "Periodogram"),
        "spectral.lag_window": ("lag_window_spectrum",),
        "spectral.spectrum": ("Spectrum",),
        "spectral.peaks": ("Peaks",),
        "spectral.cumulative": ("cumulative_periodogram", "CumulativePeriodogram"),
        "spectral.hidden_period": ("fisher_g",),
        "spectral.cross": ("cross_spectrum",),
        "spectral.cross_result": ("CrossSpectrum",),
        "spectral.impulse": ("ImpulseResponse",),
    },
    "State space": {
        "statespace.model": ("StateSpace",),
        "statespace.filtered": ("FilteredStates",),
        "statespace.states": ("SmoothedStates",),
        "statespace.steady": ("SteadyState",),
        "statespace.fit": ("fit_state_space",),
        "statespace.result": ("StateSpaceFit",),
        "statespace.structural": ("fit_structural",),
        "statespace.structural_result": ("StructuralFit",),
        "statespace.regimes.model": ("HiddenMarkov",),
        "statespace.regimes.decoding": ("Regimes",),
        "statespace.regimes.fit": ("fit_hmm",),
        "statespace.regimes.result": ("HiddenMarkovFit",),
        "statespace.regimes.forecast": ("MixtureForecast",),
    },
    "Volatility": {
        "volatility.process": ("GARCH",),
        "volatility.fit": ("fit_garch",),
        "volatility.result": ("GARCHFit",),
        "volatility.stochastic.process": ("StochasticVolatility",),
        "volatility.stochastic.fit": ("fit_sv",),
        "volatility.stochastic.result": ("StochasticVolatilityFit",),
        "volatility.backtest": ("backtest_risk",),
        "volatility.backtest_result": ("RiskBacktest",),
        "volatility.forecast": ("VolatilityForecast",),
        "volatility.diagnosis": ("VolatilityDiagnosis",),
        "correlation.clustering": ("arch_lm", "mcleod_li", "sign_bias"),
    },
    "Several series": {
        "multivariate.transfer.process": ("TransferFunction",),
        "multivariate.transfer.prewhitening": ("prewhiten", "Prewhitened"),
        "multivariate.transfer.inputs": ("Input",),
        "multivariate.transfer.fit": ("fit_transfer",),
        "multivariate.transfer.result": ("TransferFit",),
        "multivariate.transfer.diagnosis": ("TransferDiagnosis",),
        "multivariate.varma.process": ("VARMA",),
        "multivariate.varma.identification": (
            "correlation_matrices",
            "covariance_matrices",
            "partial_lag_correlations",
            "partial_autoregressions",
            "whittle_recursion",
        ),
        "multivariate.varma.lag_matrices": ("LagMatrices",),
        "multivariate.varma.whittle": ("WhittleRecursion",),
        "multivariate.varma.autoregressions": ("var_order", "VAROrder"),
        "multivariate.varma.granger": ("granger_causality",),
        "multivariate.varma.fit": ("fit_varma",),
        "multivariate.varma.result": ("VARMAFit",),
        "multivariate.varma.diagnosis": ("VARMADiagnosis",),
    },
    "Displays and errors": {
        "display.notation": ("set_notation",),
        "display.presentation": ("set_presentation",),
        "display.diagrams": ("diagram",),
        "display.explanation": ("Explanation",),
        "errors": ("InputError", "FitWarning", "DataWarning"),
    },
}
_PACKAGES = ("datasets", "explore", "exercises", "classroom")
_MODULE_OF = {name: module for section in _PUBLIC.values() for module, names in section.items() for name in names}

__all__ = [*_MODULE_OF, *_PACKAGES]


def __getattr__(name: str) -> Any:
    value: Any
    if name in _MODULE_OF:
        value = getattr(import_module(f"tslab.{_MODULE_OF[name]}"), name)
        if isinstance(value, FunctionType):
            value = import_module("tslab.errors.habits").explaining_arguments(value)
            value.__module__ = "tslab"  # Where pickle must look for it.
    elif name in _PACKAGES:
        value = import_module(f"tslab.{name}")
    elif name == "__version__":
        value = import_module("importlib.metadata").version("tslab")
    else:
        habit = import_module("tslab.errors.habits").function_habit(name)
        raise AttributeError(f"module 'tslab' has no attribute {name!r}{habit}", name=name, obj=import_module("tslab"))
    globals()[name] = value
    return value


def __dir__() -> list[str]:
    return sorted(__all__)
