# Nothing to declare: this file marks the module as compiled.
