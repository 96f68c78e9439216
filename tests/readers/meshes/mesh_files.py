"""Mesh and STEP files for the tests, written as exporters write them."""

import io
import struct
import textwrap
import zipfile

import numpy as np


def binary_stl(triangles, header=b"binary"):
    records = (struct.pack("<12fH", 0, 0, 0, *np.ravel(one), 0) for one in triangles)
    return header.ljust(80) + struct.pack("<I", len(triangles)) + b"".join(records)


def text_stl(triangles, name="barge"):
    lines = [f"solid {name}"]
    for triangle in triangles:
        corners = ("      vertex {:e} {:e} {:e}".format(*corner) for corner in triangle)
        lines += ["  facet normal 0 0 0", "    outer loop", *corners, "    endloop", "  endfacet"]
    return "\n".join([*lines, f"endsolid {name}", ""])


def l_prism():
    """An L in plan, 16 m² by 1.5 m high, whose ends a fan from the first corner would get wrong."""
    plan = [(6, 0), (6, 2), (2, 2), (2, 4), (0, 4), (0, 0)]
    points = [(x, y, z) for z in (0, 1.5) for x, y in plan]
    walls = [[i, (i + 1) % 6, (i + 1) % 6 + 6, i + 6] for i in range(6)]
    return points, [[0, 5, 4, 3, 2, 1], *walls, [6, 7, 8, 9, 10, 11]]


def obj(points, faces):
    lines = ["v {} {} {}".format(*point) for point in points]
    lines += ["f " + " ".join(str(index - len(points)) for index in face) for face in faces]
    return "\n".join([*lines, ""])


def ply(points, faces, form="ascii"):
    header = (
        f"ply\nformat {form} 1.0\ncomment a hull\nelement vertex {len(points)}\n"
        "property float x\nproperty float y\nproperty float z\nproperty uchar red\n"
        f"element face {len(faces)}\nproperty list uchar int vertex_indices\nend_header\n"
    )
    rows = [("fffB", [*point, 7]) for point in points]
    rows += [(f"B{len(face)}i", [len(face), *face]) for face in faces]
    if form == "ascii":
        return (header + "".join(" ".join(map(str, row)) + "\n" for _, row in rows)).encode()
    order = "<" if "little" in form else ">"
    return header.encode() + b"".join(struct.pack(order + kinds, *row) for kinds, row in rows)


def step_tubes(radius, length, unit="SI_UNIT(.MILLI.,.METRE.)", spacing=0.0):
    """An assembly of one tube along z, placed twice with its axis along x, `spacing` apart."""
    body = f"""
#1=APPLICATION_CONTEXT('');#2=PRODUCT_CONTEXT('',#1,'mechanical');
#3=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');
#4=(LENGTH_UNIT()NAMED_UNIT(*){unit});#5=(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.));
#6=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#4,#5))
REPRESENTATION_CONTEXT('',''));
#7=DIRECTION('',(0.,0.,1.));#8=DIRECTION('',(1.,0.,0.));#9=DIRECTION('',(0.,1.,0.));
#10=CYLINDRICAL_SURFACE('',#101,{radius:f});
#11=FACE_BOUND('',#107,.T.);#12=FACE_BOUND('',#207,.F.);#13=ADVANCED_FACE('',(#11,#12),#10,.T.);
#14=CLOSED_SHELL('',(#13,#110,#210));#15=MANIFOLD_SOLID_BREP('',#14);
#300=ADVANCED_BREP_SHAPE_REPRESENTATION('',(#101,#15),#6);
#400=SHAPE_REPRESENTATION('',(#101,#501,#601),#6);
"""
    for n, z, sense in ((1, 0, "F"), (2, length, "T")):
        body += f"""
#{n}00=CARTESIAN_POINT('',(0.,0.,{z:f}));#{n}01=AXIS2_PLACEMENT_3D('',#{n}00,#7,#8);
#{n}02=CIRCLE('',#{n}01,{radius:f});#{n}03=CARTESIAN_POINT('',({radius:f},0.,{z:f}));
#{n}04=VERTEX_POINT('',#{n}03);#{n}05=EDGE_CURVE('',#{n}04,#{n}04,#{n}02,.T.);
#{n}06=ORIENTED_EDGE('',*,*,#{n}05,.T.);#{n}07=EDGE_LOOP('',(#{n}06));
#{n}08=FACE_BOUND('',#{n}07,.{sense}.);#{n}09=PLANE('',#{n}01);
#{n}10=ADVANCED_FACE('',(#{n}08),#{n}09,.{sense}.);"""
    for n, name in ((3, "tube"), (4, "pontoon")):
        body += f"""
#{n}01=PRODUCT('{name}','{name}','',(#2));#{n}02=PRODUCT_DEFINITION_FORMATION('','',#{n}01);
#{n}03=PRODUCT_DEFINITION('','',#{n}02,#3);#{n}04=PRODUCT_DEFINITION_SHAPE('','',#{n}03);
#{n}05=SHAPE_DEFINITION_REPRESENTATION(#{n}04,#{n}00);"""
    for n, y in ((5, 0), (6, spacing)):
        body += f"""
#{n}00=CARTESIAN_POINT('',(0.,{y:f},0.));#{n}01=AXIS2_PLACEMENT_3D('',#{n}00,#8,#9);
#{n}02=ITEM_DEFINED_TRANSFORMATION('','',#101,#{n}01);
#{n}03=(REPRESENTATION_RELATIONSHIP('','',#300,#400)
REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#{n}02)SHAPE_REPRESENTATION_RELATIONSHIP());
#{n}04=NEXT_ASSEMBLY_USAGE_OCCURRENCE('{n}','','',#403,#303,$);
#{n}05=PRODUCT_DEFINITION_SHAPE('','',#{n}04);
#{n}06=CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#{n}03,#{n}05);"""
    return (
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n"
        "FILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('AUTOMOTIVE_DESIGN'));\nENDSEC;\n"
        f"DATA;{body}\nENDSEC;\nEND-ISO-10303-21;\n"
    )


def off(points, faces):
    rows = [*(" ".join(map(str, point)) for point in points)]
    rows += [" ".join(map(str, [len(face), *face, 255, 0, 0])) for face in faces]
    return "\n".join(["OFF", "# a hull", f"{len(points)} {len(faces)} 0", *rows, ""])


def gdf(triangles, symmetry="0 0", gravity=9.80665):
    """Each triangle as a panel that repeats a corner, with Fortran's exponents."""
    rows = ["{:.9E} {:.9E} {:.9E}".format(*at) for one in triangles for at in one[[0, 1, 2, 2]]]
    header = ["barge", f"1 {gravity}  ULEN GRAV", f"{symmetry}  ISX ISY", f"{len(triangles)} NEQN"]
    return "\n".join([*header, *(row.replace("E", "D") for row in rows), ""])


def ghs(*components, tank=False):
    """A part HULL of (sections, side, effectiveness, shift). A section is (x, points), in feet."""
    lines = ["Barge", "L:40", "P:M", "N:1"]
    for number, (sections, side, effectiveness, shift) in enumerate(components):
        lines += ["*", f"s{number}", len(sections)]
        for x, points in sections:
            lines += [f"{x},{len(points)}", *(f"{y},{z}" for y, z in points)]
        lines += ["0,0,0", "**", f"C{number}", side, effectiveness, shift, f"s{number}"]
    names = [f"C{number}" for number in range(len(components))]
    lines += ["***", "HULL", "SEA WATER", 1, 1.025, "0,0,0", len(names), *names]
    lines += ["***", "FUEL.C", "DIESEL OIL", 4, 0.87, "0,0,0", 1, "C0"] if tank else []
    return "\n".join(map(str, [*lines, "****", ""]))


def three_mf(mesh, objects="", items='<item objectid="1"/>', unit='unit="meter"', elsewhere=False):
    """`mesh` is object 1. `elsewhere` puts it in a member of its own, as slicers do."""
    vertices = "".join('<vertex x="{}" y="{}" z="{}"/>'.format(*it) for it in mesh.vertices)
    faces = "".join('<triangle v1="{}" v2="{}" v3="{}"/>'.format(*it) for it in mesh.faces)
    drawn = f"<mesh><vertices>{vertices}</vertices><triangles>{faces}</triangles></mesh>"
    drawn = f'<object id="1" name="float" type="model">{drawn}</object>'
    model = f'<model {unit} xmlns:p="p"><resources>{{}}</resources><build>{{}}</build></model>'
    members = {"3D/3dmodel.model": model.format(("" if elsewhere else drawn) + objects, items)}
    members |= {"3D/Objects/a.model": model.format(drawn, "")} if elsewhere else {}
    return zipped(members)


def zipped(members, method=zipfile.ZIP_DEFLATED):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return packed.getvalue()


def iges_file(entities, unit="6,1HM", resolution=0.001):
    """Entities are (type, is it subordinate, parameters). The nth is pointed to as 2n + 1."""
    settings = ["1H,,1H;,3Ha,b,,,,32,38,6,308,15,,", f"1.0,{unit},1,0.01,,{resolution};"]
    directory, parameters = [], []
    for kind, is_subordinate, values in entities:
        rows = textwrap.wrap(", ".join(map(str, [kind, *values])) + ";", 64)
        first = "".join(f"{value:8}" for value in (kind, len(parameters) + 1, 0, 0, 0, 0, 0, 0))
        parameters += [f"{row:64}{len(directory) + 1:8}" for row in rows]
        directory += [f"{first}000{is_subordinate:d}0000", f"{kind:8}{0:8}{0:8}{len(rows):8}{0:8}"]
    sections = {"S": [""], "G": settings, "D": directory, "P": parameters}
    sections["T"] = ["".join(f"{key}{len(rows):7}" for key, rows in sections.items())]
    return "".join(
        f"{row:72}{key}{number:7}\n"
        for key, rows in sections.items()
        for number, row in enumerate(rows, 1)
    )


def iges_box(size, unit_flag, unit_name, origin=(0, 0, 0)):
    """Six loose, flat spline patches."""
    patches = []
    for axis, side in np.ndindex(3, 2):
        corners = [np.roll([side, u, v], axis) * size + origin for v, u in np.ndindex(2, 2)]
        form = [1, 1, 1, 1, 0, 0, 1, 0, 0, *[0.0, 0.0, 1.0, 1.0] * 2, *[1.0] * 4]
        patches.append((128, False, [*form, *np.ravel(corners).astype(float), 0.0, 1.0, 0.0, 1.0]))
    return iges_file(patches, f"{unit_flag},{unit_name}")


def iges_trimmed_side(resolution):
    """The wall y = 2(1 − x²/36), 12 m by 1 m, with its upper edge drawn 40 mm off the surface."""
    knots = [0.0, 0.0, 0.0, 1.0, 1.0, 1.0]
    net = [(x, y, z) for z in (1.0, 1.5, 2.0) for x, y in ((-6.0, 0.0), (0.0, 4.0), (6.0, 0.0))]
    wall = [2, 2, 2, 2, 0, 0, 1, 0, 0, *knots, *knots, *[1.0] * 9, *np.ravel(net), *knots[2:4] * 2]
    plane = [(u / 2, v / 2, 0.0) for v, u in np.ndindex(3, 3)]
    entities = [(128, True, wall)]
    for points in [*net[:7], (0.0, 3.92, 2.0), net[8]], plane:
        first = 2 * len(entities) + 1
        for edge in (0, 1, 2), (2, 5, 8), (8, 7, 6), (6, 3, 0):
            controls = np.ravel([points[at] for at in edge])
            curve = [2, 2, 0, 0, 1, 0, *knots, 1.0, 1.0, 1.0, *controls, 0.0, 1.0, 0.0, 0.0, 0.0]
            entities.append((126, True, curve))
        entities.append((102, True, [4, *range(first, first + 8, 2)]))
    entities += [(142, True, [0, 1, 21, 11, 3]), (144, False, [1, 1, 0, 23])]
    return iges_file(entities, resolution=resolution)
