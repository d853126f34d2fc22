"""What is established about a complex: claims, proofs, constants and ranks on meshes."""
