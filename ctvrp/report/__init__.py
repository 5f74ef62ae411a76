"""Problems, plans and results in words, for people."""
