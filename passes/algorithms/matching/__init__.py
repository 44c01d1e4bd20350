"""Rules in the source language: their patterns, and matching modulo the order of operands."""
