"""Every model, by the name that users choose it by."""

from importlib import import_module

from engine.forecast.history import History, Prediction

# Stored with each forecast, and all that it is worked out from. Raise it when the arrays or a model
# change, and old ones are worked out anew.
LAYOUT = 9
POOLED = "pooled"
# Loaded on first use, since most messages are answered from a stored forecast.
MODELS = {
    POOLED: "engine.forecast.pooled.model",
    "prophet": "engine.forecast.prophet",
    "weekday": "engine.forecast.naive",
}


def run_model(name: str, history: History) -> Prediction:
    prediction: Prediction = import_module(MODELS[name]).forecast(history.with_lost_sales())
    return prediction
