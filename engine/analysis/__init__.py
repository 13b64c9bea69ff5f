"""What is made from a projection: regions, areas, scores, adjustments and answers."""
