//! Every kind of solid and profile, read as a space and measured against its closed form.

use std::f64::consts::PI;

use ifc_bem_models::{Body, Building};

use crate::support::*;

/// `@1` is the origin, `@2` its placement, `@3` the direction up, and `@4` a block of 2 by 3 by 4.
pub const START: &str =
    "IFCCARTESIANPOINT((0.,0.,0.));IFCAXIS2PLACEMENT3D(@1,$,$);IFCDIRECTION((0.,0.,1.));IFCBLOCK(@2,2.,3.,4.);";

#[track_caller]
fn assert_volume(records: &str, wanted: f64, share: f64) {
    let mut building = Building::new("Solid");
    building.add("IFCSPACE", Body::Raw(format!("{START}{records}")), None);
    let result = run("boundaries --angle 2 --min-facet 0", &building);
    assert!(result.warnings("unreadable").is_empty() && result.summary["lis"] == 0.0, "{records}");
    assert!(
        (result.volumes()[0] / wanted - 1.0).abs() <= share + 1e-6,
        "{records}: {:?}, not {wanted}",
        result.volumes()
    );
}

/// The last of the records is a profile.
#[track_caller]
fn assert_area(records: &str, wanted: f64, share: f64) {
    let profile = 5 + records.matches(';').count();
    assert_volume(&format!("{records};IFCEXTRUDEDAREASOLID(@{profile},@2,@3,2.)"), 2.0 * wanted, share);
}

/// What facets of 2 degrees lose.
const CHORDS: f64 = 3e-4;

#[test]
fn parametric_profiles() {
    let profiles = [
        ("RECTANGLE", "2.,3.", 6.0),
        ("RECTANGLEHOLLOW", "2.,3.,0.5,$,$", 4.0),
        ("TRAPEZIUM", "4.,2.,3.,0.5", 9.0),
        ("ISHAPE", "2.,3.,0.2,0.3,$", 1.68),
        ("ASYMMETRICISHAPE", "2.,3.,0.2,0.3,$,1.,0.4,$", 1.46),
        ("TSHAPE", "3.,2.,0.2,0.3,$,$,$,$,$", 1.14),
        ("LSHAPE", "3.,2.,0.2,$,$,$", 0.96),
        ("USHAPE", "3.,2.,0.2,0.3,$,$,$", 1.68),
        ("CSHAPE", "3.,2.,0.2,0.5,$", 1.44),
        ("ZSHAPE", "3.,2.,0.2,0.3,$,$", 1.68),
    ];
    let round = [
        ("ROUNDEDRECTANGLE", "2.,3.,0.5", 5.0 + PI / 4.0),
        ("CIRCLE", "2.", 4.0 * PI),
        ("CIRCLEHOLLOW", "2.,1.", 3.0 * PI),
        ("ELLIPSE", "3.,2.", 6.0 * PI),
    ];
    for (profiles, share) in [(&profiles[..], 0.0), (&round, 2.0 * CHORDS)] {
        profiles.iter().for_each(|(kind, sizes, area)| {
            assert_area(&format!("IFC{kind}PROFILEDEF(.AREA.,$,$,{sizes})"), *area, share)
        });
    }
}

#[test]
fn drawn_profiles() {
    let squares = "IFCCARTESIANPOINTLIST2D(((0.,0.),(4.,0.),(4.,4.),(0.,4.),(1.,1.),(2.,1.),(2.,2.),(6.,2.)));\
        IFCINDEXEDPOLYCURVE(@5,(IFCLINEINDEX((1,2,3,4,1))),.F.);IFCINDEXEDPOLYCURVE(@5,(IFCLINEINDEX((5,6,7,5))),.F.)";
    assert_area(&format!("{squares};IFCARBITRARYPROFILEDEFWITHVOIDS(.AREA.,$,@6,(@7))"), 15.5, 0.0);
    let apse = "IFCINDEXEDPOLYCURVE(@5,(IFCLINEINDEX((1,2)),IFCARCINDEX((2,8,3)),IFCLINEINDEX((3,4,1))),.F.)";
    assert_area(&format!("{squares};{apse};IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,@8)"), 16.0 + 2.0 * PI, CHORDS);

    let twice = "IFCRECTANGLEPROFILEDEF(.AREA.,$,$,2.,3.);IFCCARTESIANPOINT((9.,0.));\
        IFCCARTESIANTRANSFORMATIONOPERATOR2D($,$,@6,2.);IFCDERIVEDPROFILEDEF(.AREA.,$,@5,@7,$)";
    assert_area(&format!("{twice};IFCCOMPOSITEPROFILEDEF(.AREA.,$,(@5,@8),$)"), 30.0, 0.0);
    let corner = "IFCCARTESIANPOINTLIST2D(((0.,0.),(4.,0.),(4.,3.)));IFCINDEXEDPOLYCURVE(@5,$,.F.)";
    assert_area(&format!("{corner};IFCCENTERLINEPROFILEDEF(.AREA.,$,@6,0.5)"), 3.5, 0.0);

    // A parabola takes two thirds of the triangle of its control points.
    let spline = "IFCCARTESIANPOINT((0.,0.));IFCCARTESIANPOINT((3.,4.));IFCCARTESIANPOINT((6.,0.));\
        IFCBSPLINECURVEWITHKNOTS(2,(@5,@6,@7),.UNSPECIFIED.,.F.,.F.,(3,3),(0.,1.),.UNSPECIFIED.);IFCPOLYLINE((@7,@5));\
        IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,@8);IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,@9);IFCCOMPOSITECURVE((@10,@11),.F.)";
    assert_area(&format!("{spline};IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,@12)"), 8.0, 0.002);
}

#[test]
fn sweeps() {
    let profile = "IFCRECTANGLEPROFILEDEF(.AREA.,$,$,2.,3.)";
    assert_volume(&format!("{profile};IFCDIRECTION((3.,0.,-4.));IFCEXTRUDEDAREASOLID(@5,@2,@6,5.)"), 24.0, 0.0);
    let smaller = "IFCRECTANGLEPROFILEDEF(.AREA.,$,$,1.,1.5)";
    assert_volume(&format!("{profile};{smaller};IFCEXTRUDEDAREASOLIDTAPERED(@5,@2,@3,3.,@6)"), 10.5, 0.0);
    let axis = "IFCCARTESIANPOINT((5.,0.,0.));IFCDIRECTION((0.,1.,0.));IFCAXIS1PLACEMENT(@6,@7)";
    assert_volume(&format!("{profile};{axis};IFCREVOLVEDAREASOLID(@5,@2,@8,1.)"), 30.0, CHORDS);
}

#[test]
fn primitives() {
    assert_volume("IFCCSGSOLID(@4)", 24.0, 0.0);
    assert_volume("IFCRECTANGULARPYRAMID(@2,2.,3.,4.)", 8.0, 0.0);
    assert_volume("IFCRIGHTCIRCULARCYLINDER(@2,3.,2.)", 12.0 * PI, CHORDS);
    assert_volume("IFCRIGHTCIRCULARCONE(@2,3.,2.)", 4.0 * PI, CHORDS);
    // A sphere has 16 bands.
    assert_volume("IFCSPHERE(@2,3.)", 36.0 * PI, 0.011);
}

#[test]
fn booleans() {
    let other = "IFCCARTESIANPOINT((1.,1.,1.));IFCAXIS2PLACEMENT3D(@5,$,$);IFCBLOCK(@6,2.,3.,4.)";
    for (operator, volume) in [("UNION", 42.0), ("INTERSECTION", 6.0), ("DIFFERENCE", 18.0)] {
        assert_volume(&format!("{other};IFCBOOLEANRESULT(.{operator}.,@4,@7)"), volume, 0.0);
    }
    let plane = "IFCCARTESIANPOINT((0.,0.,3.));IFCAXIS2PLACEMENT3D(@5,$,$);IFCPLANE(@6);IFCBOUNDINGBOX(@1,9.,9.,9.);\
        IFCCARTESIANPOINTLIST2D(((-1.,-1.),(1.,-1.),(1.,1.),(-1.,1.),(-1.,-1.)));IFCINDEXEDPOLYCURVE(@9,$,.F.)";
    let halves = [
        ("IFCHALFSPACESOLID(@7,.F.)", 18.0),
        ("IFCHALFSPACESOLID(@7,.T.)", 6.0),
        ("IFCBOXEDHALFSPACE(@7,.F.,@8)", 18.0),
        ("IFCPOLYGONALBOUNDEDHALFSPACE(@7,.F.,@2,@10)", 23.0),
    ];
    for (half, volume) in halves {
        assert_volume(&format!("{plane};{half};IFCBOOLEANCLIPPINGRESULT(.DIFFERENCE.,@4,@11)"), volume, 0.0);
    }
}

#[test]
fn mapped_items_scale_and_mirror() {
    let map = "IFCSHAPEREPRESENTATION(@0,'Body','CSG',(@4));IFCREPRESENTATIONMAP(@2,@5);IFCDIRECTION((0.,-1.,0.))";
    for (operator, volume) in
        [("3D($,$,@1,2.,$)", 192.0), ("3D($,@7,@1,$,$)", 24.0), ("3DNONUNIFORM($,@7,@1,1.,$,2.,3.)", 144.0)]
    {
        assert_volume(&format!("{map};IFCCARTESIANTRANSFORMATIONOPERATOR{operator};IFCMAPPEDITEM(@6,@8)"), volume, 0.0);
    }
}

#[test]
fn face_sets_and_surface_models() {
    let (corners, faces) =
        (["0.,0.,0.", "3.,0.,0.", "0.,4.,0.", "0.,0.,5."], [[1, 3, 2], [1, 2, 4], [2, 3, 4], [3, 1, 4]]);
    let list = format!("IFCCARTESIANPOINTLIST3D((({})))", corners.join("),("));
    let indices = faces.map(|[a, b, c]| format!("({a},{b},{c})"));
    assert_volume(&format!("{list};IFCTRIANGULATEDFACESET(@5,$,.T.,({}),$)", indices.join(",")), 10.0, 0.0);
    let polygons = indices.map(|indices| format!("IFCINDEXEDPOLYGONALFACE({indices})")).join(";");
    assert_volume(&format!("{list};{polygons};IFCPOLYGONALFACESET(@5,.T.,(@6,@7,@8,@9),$)"), 10.0, 0.0);

    let mut records = corners.map(|corner| format!("IFCCARTESIANPOINT(({corner}));")).concat();
    for (i, [a, b, c]) in faces.map(|face| face.map(|corner| corner + 4)).into_iter().enumerate() {
        records +=
            &format!("IFCPOLYLOOP((@{c},@{b},@{a}));IFCFACEOUTERBOUND(@{},.F.);IFCFACE((@{}));", 9 + 3 * i, 10 + 3 * i);
    }
    for (shell, model) in [
        ("CLOSEDSHELL", "FACETEDBREP(@21)"),
        ("OPENSHELL", "SHELLBASEDSURFACEMODEL((@21))"),
        ("CONNECTEDFACESET", "FACEBASEDSURFACEMODEL((@21))"),
    ] {
        assert_volume(&format!("{records}IFC{shell}((@11,@14,@17,@20));IFC{model}"), 10.0, 0.0);
    }
}

#[test]
fn an_advanced_brep_of_a_cylinder() {
    let records = "IFCCARTESIANPOINT((0.,0.,3.));IFCAXIS2PLACEMENT3D(@5,$,$);IFCCIRCLE(@2,2.);IFCCIRCLE(@6,2.);\
        IFCCARTESIANPOINT((2.,0.,0.));IFCCARTESIANPOINT((2.,0.,3.));IFCVERTEXPOINT(@9);IFCVERTEXPOINT(@10);\
        IFCEDGECURVE(@11,@11,@7,.T.);IFCEDGECURVE(@12,@12,@8,.T.);IFCORIENTEDEDGE(*,*,@13,.T.);IFCORIENTEDEDGE(*,*,@14,.T.);\
        IFCEDGELOOP((@15));IFCEDGELOOP((@16));IFCFACEOUTERBOUND(@17,.F.);IFCFACEOUTERBOUND(@18,.T.);\
        IFCFACEBOUND(@17,.T.);IFCFACEBOUND(@18,.F.);IFCPLANE(@2);IFCPLANE(@6);IFCCYLINDRICALSURFACE(@2,2.);\
        IFCADVANCEDFACE((@19),@23,.F.);IFCADVANCEDFACE((@20),@24,.T.);IFCADVANCEDFACE((@21,@22),@25,.T.);\
        IFCCLOSEDSHELL((@26,@27,@28));IFCADVANCEDBREP(@29)";
    assert_volume(records, 12.0 * PI, CHORDS);
}
