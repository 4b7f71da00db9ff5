"""The first fit of `best`, frozen, so that a parameter file made for it keeps giving the ET that it gave."""
