"""The built-in commands. Importing a module enters its commands into the evaluator's table."""
