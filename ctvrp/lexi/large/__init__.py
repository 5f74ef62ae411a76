"""Problems too large to count on a proof: a plan and a bound that both improve for as long as they may."""
