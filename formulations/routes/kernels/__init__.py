"""The compiled loops of the routes form. All that they compute is in 64-bit integers.

extension   a path as a row of numbers, and what one more stop does to it
labelling   the undominated ng-paths, which give the cheapest route and the completion bounds
listing     all elementary routes within a reduced cost

Compiled code checks no index. Each kernel returns before a step for which its arrays might lack room.
"""
