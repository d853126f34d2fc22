"""The names of the files in the folder of a case. Users' programs rely on them."""

REQUEST, MESH, SNAPSHOT, LOG = "request.json", "mesh.typ2", "snapshot.json", "log.txt"
