import re
import zipfile

import pytest
from pytest import approx

from ifcbridge.errors import InputError
from ifcbridge.formats.ifc.opening import open_ifc
from ifcbridge.formats.ifc.read import read_ifc
from tests.support.ifc_solids import Draft, bounds_of, box_corners, read_text, volume_of, with_instances

NAME = "Viga señal €"


def one_beam(schema="IFC4X3_ADD2"):
    draft = Draft(schema)
    draft.element(draft.box(1, 2, 3), Name="NAME")  # 6 m3
    return draft.text()


def labelled(label, instances=""):
    return with_instances(one_beam().replace("IFC4X3_ADD2", label), instances)


def notices_of(bridge):
    return " ".join(notice.text for notice in bridge.notices)


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4", "IFC4X3_ADD2"])
def test_current_schemas_are_read_without_remark(tmp_path, schema):
    bridge = read_text(tmp_path, one_beam(schema))
    assert (bridge.schema, bridge.name, bridge.notices, bridge.assumptions) == (schema, "Trial", (), ())
    assert volume_of(bridge.elements[0]) == approx(6)


@pytest.mark.parametrize("label", ["IFC4X1", "IFC4X2", "IFC4x3", "IFC4X3_RC1", "IFC4X3_ADD1", "IFC4X3_TC1"])
def test_withdrawn_schemas_are_relabelled_with_a_notice(tmp_path, label):
    bridge = read_text(tmp_path, labelled(label))
    assert bridge.schema == label
    assert label in notices_of(bridge)
    assert open_ifc(bridge.source).by_id(bridge.elements[0].step_id).Name == "NAME"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings(tmp_path, encoding):
    path = tmp_path / "puente añejo 桥.ifc"
    path.write_bytes(one_beam().replace("'NAME'", f"'{NAME}'").encode(encoding))
    assert read_ifc(path).elements[0].name == NAME


def test_a_zipped_model(tmp_path):
    with zipfile.ZipFile(tmp_path / "model.ifczip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("folder/model.IFC", one_beam())
    assert len(read_ifc(tmp_path / "model.ifczip").elements) == 1


def test_a_doubled_header_and_a_stray_backslash(tmp_path):
    text = one_beam().replace("HEADER;", "HEADER;\nHEADER;").replace("'NAME'", r"'C:\temp; it''s \X\E9'")
    assert read_text(tmp_path, text).elements[0].name == r"C:\temp; it's é"


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda text: b"", "empty"),
        (lambda text: text[:-200], "cut short"),
        (lambda text: text[:60], "cut short"),
        (lambda text: b"%PDF-1.7 \xff\xfe", "not an IFC file"),
        (lambda text: b"<?xml version='1.0'?><ifcXML/>", "ifcXML"),
        (lambda text: b"PK\x03\x04 broken", "cannot be unpacked"),
        (lambda text: text.replace(b"IFC4X3_ADD2", b"AUTOMOTIVE_DESIGN"), "AUTOMOTIVE_DESIGN"),
        (lambda text: text.replace(b"FILE_SCHEMA", b"FILE_OTHER"), "no schema"),
        (lambda text: text.replace(b"((0.,0.,0.))", b"((0.,0.,0.)", 1), "instance #1"),
        (lambda text: text.replace(b"((0.,0.,0.))", b"((0.,0.x.,0.))", 1), "instance #1"),
    ],
)
def test_an_unreadable_file_gets_one_error_that_names_it(tmp_path, capfd, spoil, words):
    (tmp_path / "bad.ifc").write_bytes(spoil(one_beam().encode()))
    with pytest.raises(InputError, match=f"bad.ifc.*{words}"):
        read_ifc(tmp_path / "bad.ifc")
    assert capfd.readouterr() == ("", "")


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_ifc(tmp_path / "absent.ifc")
    with pytest.raises(InputError, match="folder"):
        read_ifc(tmp_path)


@pytest.mark.parametrize(
    ("old", "new"), [("IFCBEAMSTANDARDCASE", "IfcBeam"), ("IFCPROXY", "IfcBuildingElementProxy")]
)
def test_an_element_of_a_vanished_class_is_kept(tmp_path, old, new):
    bridge = read_text(tmp_path, labelled("IFC4X1").replace("IFCBEAM(", f"{old}("))
    assert [(element.ifc_class, element.name) for element in bridge.elements] == [(new, "NAME")]
    assert old in notices_of(bridge)


def test_what_cannot_be_kept_is_named(tmp_path):
    assert "IFCNOVELTY (1)" in notices_of(read_text(tmp_path, labelled("IFC4X2", "#900=IFCNOVELTY(1.);")))


def test_a_facility_part_becomes_a_bridge_part(tmp_path):
    beam = re.search(r"(#\d+)=IFCBEAM", one_beam())[1]
    instances = f"""
        #900= IFCFACILITYPART('a',$,'Pier, (west)',$,$,$,$,$,$, /* it's */
            IFCBRIDGEPARTTYPEENUM(.PIER.),.VERTICAL.);
        #901=IFCRELCONTAINEDINSPATIALSTRUCTURE('b',$,$,$,({beam}),#900);"""
    bridge = read_text(tmp_path, labelled("IFC4X3_RC3", instances))
    part = open_ifc(bridge.source).by_id(900)
    assert (part.is_a(), part.PredefinedType, part.UsageType) == ("IfcBridgePart", "PIER", "VERTICAL")
    assert bridge.elements[0].parents == ("Pier, (west)",)


def test_a_face_set_with_closed_before_normals(tmp_path):
    draft = Draft()
    draft.element(draft.mesh(box_corners((1, 2, 3))))
    text = re.sub(r"(FACESET\(#\d+),\$,\$", r"\1,.T.,$", draft.text()).replace("ADD2", "TC1")
    bridge = read_text(tmp_path, text)
    assert open_ifc(bridge.source).by_type("IfcTriangulatedFaceSet")[0].Closed is True
    assert volume_of(bridge.elements[0]) == approx(6)


def test_a_sectioned_solid_on_an_ifc4x1_alignment(tmp_path):
    instances = """
        #900=IFCCARTESIANPOINT((0.,0.)); #901=IFCCIRCULARARCSEGMENT2D(#900,0.,157.0796327,100.,.F.);
        #902=IFCALIGNMENT2DHORIZONTALSEGMENT(.T.,$,$,#901); #903=IFCALIGNMENT2DHORIZONTAL($,(#902));
        #904=IFCALIGNMENT2DVERSEGPARABOLICARC(.T.,$,$,0.,157.0796327,10.,0.02,5000.,.T.);
        #905=IFCALIGNMENT2DVERTICAL((#904)); #906=IFCALIGNMENTCURVE(#903,#905,$);
        #907=IFCDISTANCEEXPRESSION(0.,$,$,$,.T.); #908=IFCDISTANCEEXPRESSION(157.0796327,$,$,$,.T.);
        #909=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,2.,1.);
        #910=IFCSECTIONEDSOLIDHORIZONTAL(#906,(#909,#909),(#907,#908),.T.);"""
    text = re.sub(r"'SweptSolid',\(#\d+\)", "'SweptSolid',(#910)", labelled("IFC4X1", instances))
    bridge = read_text(tmp_path, text)
    # A quarter circle to the right, with upright sections: 2 x 157.08. The crest is 10 + 0.02² x 5000 / 2.
    assert volume_of(bridge.elements[0]) == approx(314.16, rel=1e-3)
    assert bounds_of(bridge.elements[0], bridge).ravel() == approx([0, -100, 9.5, 101, 1, 11.5], abs=5e-3)


def test_attributes_of_the_wrong_type_raise_nothing(tmp_path):
    text = re.sub(r"(UNITASSIGNMENT\(|DEFINITIONSHAPE\(\$,\$,)\(#\d+\)", r"\1.T.", one_beam())
    bridge = read_text(tmp_path, text)
    assert "no body" in bridge.elements[0].problem
    assert "no unit of length" in bridge.assumptions[0].text


def test_a_missing_point_costs_its_element_and_no_other(tmp_path):
    draft = Draft()
    draft.element(draft.box(1, 2, 3))
    draft.element(draft.box(7, 2, 3))
    bridge = read_text(tmp_path, re.sub(r"#\d+=IFCCARTESIANPOINT\(\(7.,2.\)\);", "", draft.text()))
    whole, spoilt = bridge.elements
    assert (volume_of(whole), spoilt.solids) == (approx(6), ())
    assert "IfcPolyline" in spoilt.problem


@pytest.mark.parametrize("number", ["NAN", "-nan", "INF", "1.#INF", "-1.#IND", "1.E999", "1.E300"])
def test_a_coordinate_that_is_no_number_costs_its_element(tmp_path, number):
    draft = Draft()
    draft.element(draft.box(1, 2, 3))
    draft.element(draft.box(1, 2, 3, at=(77, 0, 0)))
    draft.element(draft.mesh(box_corners((77, 2, 3))))
    whole, *spoilt = read_text(tmp_path, draft.text().replace("(77.,", f"({number},")).elements
    assert volume_of(whole) == approx(6)
    assert all("infinite or undefined" in element.problem and not element.solids for element in spoilt)
