"""Elements written as an IFC file of bare meshes."""

import ifcopenshell
import ifcopenshell.api.context
import ifcopenshell.api.material
import ifcopenshell.api.root
import ifcopenshell.api.unit


def write_meshes(elements, path):
    api, file = ifcopenshell.api, ifcopenshell.file(schema="IFC4X3_ADD2")
    api.root.create_entity(file, "IfcProject", name="Bridge")
    api.unit.assign_unit(file, [api.unit.add_si_unit(file, "LENGTHUNIT")])
    context = api.context.add_context(file, "Model")
    for element in elements:
        items = [
            file.create_entity(
                "IfcTriangulatedFaceSet",
                Coordinates=file.createIfcCartesianPointList3D(solid.vertices.tolist()),
                CoordIndex=(solid.triangles + 1).tolist(),
            )
            for solid in element.solids
        ]
        product = api.root.create_entity(file, element.ifc_class, name=element.name)
        product.ObjectPlacement = file.createIfcLocalPlacement(
            None, file.createIfcAxis2Placement3D(file.createIfcCartesianPoint([0.0] * 3))
        )
        shape = file.createIfcShapeRepresentation(context, "Body", "Tessellation", items)
        product.Representation = file.createIfcProductDefinitionShape(None, None, [shape])
        api.material.assign_material(
            file, [product], material=api.material.add_material(file, name=element.material.name)
        )
    file.write(str(path))
    return path
