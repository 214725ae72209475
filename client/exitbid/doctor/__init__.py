"""Checks that this computer can run Exitbid. It imports little, to work when other parts fail."""
