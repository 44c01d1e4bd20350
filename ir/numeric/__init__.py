"""Values in ball arithmetic: signs of constants, and the measurements behind `--verify`."""
