"""From a draft and the user's options to a `Problem`: what all formats share."""
