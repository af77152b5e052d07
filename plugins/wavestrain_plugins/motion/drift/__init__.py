"""Mean and slowly varying wave forces."""
