"""The paper's statements. Each is a function from a local complex to a proved verdict."""
