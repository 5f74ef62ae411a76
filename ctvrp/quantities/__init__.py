"""The figures of a problem, checked and scaled to exact integers."""
