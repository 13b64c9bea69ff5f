"""Own series: fitted at their own dates against a run's world, which they never change."""
