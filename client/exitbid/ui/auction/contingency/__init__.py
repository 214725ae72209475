"""The call assistant, the codes and the readiness check."""
