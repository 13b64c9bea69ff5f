"""The Regions tab: groups of countries, and areas within a country."""
