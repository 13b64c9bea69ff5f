"""The Validation tab: how well the model forecasts periods that it has not seen."""
