"""Compiled parts that the wcsp and cfn readers share."""
