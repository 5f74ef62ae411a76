"""What every reader of instances takes and gives: the user's options, and a draft of the problem."""
