"""Brings what earlier versions stored up to today's formats."""
