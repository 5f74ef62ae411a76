"""The pricing problem: labelling ng-paths under integer duals."""
