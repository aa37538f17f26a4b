"""Coins on an initiator's Kronecker power: the stochastic Kronecker model, and HyperKron."""
