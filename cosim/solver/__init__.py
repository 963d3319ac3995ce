"""The one solver wrapper: HiGHS kept warm, or any other solver through linopy."""
