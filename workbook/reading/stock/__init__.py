"""What turns demand into a need: stock on hand, dates and alternates."""
