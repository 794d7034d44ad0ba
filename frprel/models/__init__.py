"""Resistance models: a way of summing (`capacity/`) paired with a formula for the FRP's share (`frp/`)."""

from frprel.models.explanation import explain
from frprel.models.model import Model, Resistance
from frprel.models.normalised import normalised_capacity
from frprel.models.prediction import predict
from frprel.models.record import Note, Status
from frprel.models.registry import get_model, list_capacities, list_models, register_model

__all__ = [
    "Model",
    "Note",
    "Resistance",
    "Status",
    "explain",
    "get_model",
    "list_capacities",
    "list_models",
    "normalised_capacity",
    "predict",
    "register_model",
]
