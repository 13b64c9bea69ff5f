"""The Validation tab: how well the model forecasts periods that it has not seen."""

from lifegui.tabs.validation.tab import ValidationTab

__all__ = ["ValidationTab"]
