"""The Dantzig-Wolfe form of the model, with a variable for each route. `docs/model.md` derives it."""
