"""Errors that answer a habit from statsmodels, arch or R with tslab's spelling."""

import functools
import inspect
import re
from collections.abc import Callable, Collection
from typing import Any, cast

from tslab.errors import InputError, did_you_mean


def _by_name(table: dict[str, Any]) -> dict[str, Any]:
    return {name: value for names, value in table.items() for name in names.split()}


# The habit -> tslab's spellings. Each begins with the member that an object must have for it to apply.
_MEMBERS: dict[str, tuple[str, ...]] = _by_name(
    {
        "predict get_prediction predict_in_sample": (
            "fitted for the predictions within the data, and .forecast(steps) for those beyond it",
            "forecast(x, steps)",
        ),
        "get_forecast": ("forecast(steps)",),
        "resid": ("residuals", "remainder"),
        "std_resid resid_std standardized_forecasts_error": ("standardized_residuals",),
        "fittedvalues fitted_values": ("fitted",),
        "coef coefs coef_ coefficients arparams maparams sigma2 scale": ("params",),
        "bse std_err stderr se_mean": ("se",),
        "tvalues zvalues": ("summary()",),
        "llf logLik loglikelihood log_likelihood": ("loglik",),
        "conf_int confint conf_interval lower upper": ("interval(0.95)",),
        "cov_params vcov var_coef param_cov": ("cov",),
        "plot_diagnostics tsdiag checkresiduals test_serial_correlation test_normality test_whiteness": ("diagnose()",),
        "plot_predict plot_forecast": ("forecast(steps).plot()",),
        "append extend apply": ("update(new)",),
        "predicted_mean pred": ("mean",),
        "summary_frame summary as_data_frame to_pandas to_dataframe": ("to_frame()",),
        "to_csv": ("to_frame().to_csv(path)",),
        "to_excel": ("to_frame().to_excel(path)",),
        "as_latex": ("to_latex()",),
        "savefig": ("plot().savefig(path)",),
        "p_value p_val pval p": ("pvalue", "pvalues"),
        "p_values pvalue": ("pvalues",),
        "pvalues": ("pvalue",),
        "stat test_statistic": ("statistic",),
        "rsquared": ("r_squared",),
        "conditional_volatility": ("volatility",),
        "irf impulse_responses": ("impulse_response(n)", "psi(n)", "model.impulse_response(n) or .model.psi(n)"),
        "arroots maroots": ("ar_roots and .ma_roots", "model.ar_roots and .model.ma_roots"),
        "generate_sample": ("simulate(n)",),
        "simulate": ("model.simulate(n)",),
        "isstationary": ("is_causal",),
        "isinvertible": ("is_invertible",),
    }
)  # fmt: skip
_FIT_IN_ONE_CALL = (
    "A model is fitted in one call, as in ts.fit_arima(x, (1, 0, 1)), and ts.ARIMA is a process with no data."
)
_FUNCTIONS: dict[str, str] = _by_name(
    {
        "SARIMAX SARIMA Arima sarima": "fit_arima(x, order, seasonal_order)",
        "AutoARIMA autoarima": "auto_arima(x)",
        "AutoReg ar": "fit_ar(x, order)",
        "ArmaProcess arima_sim": "ARMA(ar, ma), and its .simulate(n)",
        "adfuller adf_test": "adf(x)",
        "coint": "adf(ts.fit_arima(y, (0, 0, 0), exog=x))",
        "acorr_ljungbox box_test": "ljung_box(x)",
        "plot_acf": "acf(x)",
        "plot_pacf": "pacf(x)",
        "acovf": "acvf(x)",
        "qqplot qqnorm": "qq_plot(x)",
        "seasonal_decompose": "decompose(x)",
        "STL": "stl(x)",
        "ExponentialSmoothing SimpleExpSmoothing Holt HoltWinters": "fit_smoothing(x)",
        "UnobservedComponents StructTS": "fit_structural(x)",
        "MarkovRegression MarkovAutoregression": "fit_hmm(x, states)",
        "VAR VARMAX": "fit_varma(table, order)",
        "grangercausalitytests": "granger_causality",
        "arch_model garchFit": "fit_garch(x)",
        "het_arch": "arch_lm(x, lags)",
        "spec_pgram": "periodogram(x)",
        "read_csv read_excel": "read_series(path)",
        "boxcox BoxCox": "box_cox(x, lam)",
        "tsCV": "rolling_origin(x, function)",
    }
)
# The habit -> tslab's spellings. Each begins with the argument that a function must have for it to apply.
_ARGUMENTS: dict[str, tuple[str, ...]] = _by_name(
    {
        "h n_ahead horizon n_periods periods": ("steps=",),
        "xreg newxreg X regressors": ("exog=",),
        "nlags lag_max maxlag maxlags max_lag lag k": ("lags=",),
        "alpha conf": ("level=, as in level=0.95 for alpha=0.05",),
        "m s frequency freq seasonal_periods season_length": ("period=",),
        "seasonal": ("seasonal_order=(P, D, Q)", "period=, and period=1 for no season"),
        "trend": ("mean=True for a constant, and drift=True for a straight line", "constant="),
        "include_mean with_intercept intercept": ("mean=", "constant="),
        "include_drift": ("drift=",),
        "regression": ('trend="constant", "linear" or "none"',),
        "fitdf model_df": ("fitted=",),
        "D": ("seasonal_d=",),
        "max_P": ("max_seasonal_p=",),
        "max_Q": ("max_seasonal_q=",),
        "ic information_criterion": ("criterion=",),
        "lmbda lambda_": ("transform=", "lam="),
        "p": ("arch=, which counts the α", "order="),
        "q": ("garch=, which counts the β", "order="),
        "vol": ("kind=",),
        "maxiter maxit": ("max_iterations=",),
        "start_params init": ("start=",),
        "random_state rng": ("seed=",),
        "nsample nsimulations size": ("n=",),
        "endog y data": ("x=",),
    }
)


class UnknownArgumentError(InputError, TypeError):
    """Python's own error for an unknown keyword is a TypeError, which a program may catch."""


def _first_that_applies(spellings: Collection[str], names: Collection[str]) -> str | None:
    return next((each for each in spellings if re.split(r"\W", each)[0] in names), None)


def no_such_member(owner: object, name: str) -> AttributeError:
    message = f"{type(owner).__name__!r} object has no attribute {name!r}"
    if name in _MEMBERS and (spelling := _first_that_applies(_MEMBERS[name], dir(owner))):
        return AttributeError(f"{message}. In tslab, write .{spelling}.")
    if name == "fit" and hasattr(type(owner), "simulate"):
        return AttributeError(f"{message}. {_FIT_IN_ONE_CALL}")
    return AttributeError(message, name=name, obj=owner)


def function_habit(name: str) -> str:
    """A sentence after a full stop, or nothing if the name is no known habit."""
    return f". In tslab, write ts.{_FUNCTIONS[name]}." if name in _FUNCTIONS else ""


def _advice(function: str, name: str, known: list[str]) -> str:
    if function.endswith(".forecast") and name in ("level", "alpha", "return_conf_int"):
        return "A forecast holds every level: write .forecast(steps).interval(0.8), or .to_frame(0.8) for a table."
    if function.endswith(".__init__") and name in ("order", "seasonal_order", "endog", "exog"):
        return _FIT_IN_ONE_CALL
    if spelling := _first_that_applies(_ARGUMENTS.get(name, ()), known):
        return f"In tslab, write {spelling}."
    return f"It takes {', '.join(known) or 'none'}.{did_you_mean(name, known)}"


def explaining_arguments[Function: Callable[..., Any]](function: Function) -> Function:
    """The same function, whose refusal of an unknown keyword says what to write instead."""

    @functools.wraps(function)
    def call(*arguments: Any, **named: Any) -> Any:
        try:
            return function(*arguments, **named)
        except TypeError as error:
            from_inside = error.__traceback__ is not None and error.__traceback__.tb_next is not None
            if from_inside or "unexpected keyword" not in str(error):
                raise
        known = [name for name in inspect.signature(function).parameters if name != "self"]
        name, title = next(name for name in named if name not in known), function.__qualname__
        raise UnknownArgumentError(
            f"{title.removesuffix('.__init__')} has no argument {name}=. {_advice(title, name, known)}"
        )

    return cast(Function, call)
