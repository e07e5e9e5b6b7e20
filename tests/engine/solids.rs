//! Every kind of solid and profile, read as a space and measured against its closed form.

use std::{
    f64::consts::PI,
    hash::{BuildHasher, BuildHasherDefault, DefaultHasher},
    path::Path,
};

use ifc_bem_models::{Body, Building, Style};

use crate::support::*;

/// `@1` is the origin, `@2` its placement, `@3` the direction up, and `@4` a block of 2 by 3 by 4.
pub const START: &str =
    "IFCCARTESIANPOINT((0.,0.,0.));IFCAXIS2PLACEMENT3D(@1,$,$);IFCDIRECTION((0.,0.,1.));IFCBLOCK(@2,2.,3.,4.);";

/// Leaves a copy of a file where the fuzzers start from, if FUZZ_SEEDS names that folder.
pub fn seed(text: &str) -> &str {
    if let Some(folder) = std::env::var_os("FUZZ_SEEDS") {
        let hash = BuildHasherDefault::<DefaultHasher>::default().hash_one(text);
        std::fs::write(Path::new(&folder).join(format!("{hash:x}.ifc")), text).unwrap();
    }
    text
}

#[track_caller]
fn assert_volume(records: &str, wanted: f64, share: f64) {
    let mut building = Building::new("Solid");
    building.add("IFCSPACE", Body::Raw(format!("{START}{records}")), None);
    let result = run("boundaries --angle 2 --min-facet 0", seed(&building.to_ifc(&Style::default())));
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

#[test]
fn an_advanced_brep_of_a_dome_lies_to_the_left_of_its_rim() {
    // The rim has a radius of 4, and lies 3 above the centre of a sphere of radius 5.
    let rim = "IFCCARTESIANPOINT((0.,0.,3.));IFCAXIS2PLACEMENT3D(@5,$,$);IFCCIRCLE(@6,4.);IFCCARTESIANPOINT((4.,0.,3.));\
        IFCVERTEXPOINT(@8);IFCEDGECURVE(@9,@9,@7,.T.);IFCORIENTEDEDGE(*,*,@10,.T.);IFCEDGELOOP((@11));\
        IFCFACEBOUND(@12,.T.);IFCFACEBOUND(@12,.F.);IFCPLANE(@6);IFCSPHERICALSURFACE(@2,5.)";
    for (dome, base, sense, height) in [(13, 14, "F", 2.0), (14, 13, "T", 8.0)] {
        let faces = format!("IFCADVANCEDFACE((@{dome}),@16,.T.);IFCADVANCEDFACE((@{base}),@15,.{sense}.)");
        let cap = PI * height * height * (15.0 - height) / 3.0;
        assert_volume(&format!("{rim};{faces};IFCCLOSEDSHELL((@17,@18));IFCADVANCEDBREP(@19)"), cap, 0.025);
    }
}

#[test]
fn bezier_curves_and_mixed_trims() {
    let closed = "IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,@9);IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,@10);\
        IFCCOMPOSITECURVE((@11,@12),.F.);IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,@13)";
    let points = "IFCCARTESIANPOINT((2.,0.));IFCCARTESIANPOINT((2.,2.));IFCCARTESIANPOINT((0.,2.));IFCCIRCLE(@2,2.)";
    for (curve, area) in [
        ("IFCBEZIERCURVE(2,(@5,@6,@7),.UNSPECIFIED.,.F.,.F.)", 2.0 + 4.0 / 3.0),
        ("IFCRATIONALBEZIERCURVE(2,(@5,@6,@7),.UNSPECIFIED.,.F.,.F.,(1.,0.70710678,1.))", PI),
        ("IFCTRIMMEDCURVE(@8,(@5),(IFCPARAMETERVALUE(1.57079633)),.T.,.UNSPECIFIED.)", PI),
        ("IFCTRIMMEDCURVE(@8,(IFCPARAMETERVALUE(0.)),(@7),.F.,.UNSPECIFIED.)", 3.0 * PI),
    ] {
        assert_area(&format!("{points};{curve};IFCPOLYLINE((@7,@1,@5));{closed}"), area, 0.002);
    }
}

/// `@6` runs 10 along X and then 6 along Y. `@8` is 2 by 1, with its centre at (0, 1).
const PATH: &str = "IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(10.,0.,0.),(10.,6.,0.)));IFCINDEXEDPOLYCURVE(@5,$,.F.);\
    IFCCARTESIANPOINTLIST2D(((-1.,0.5),(1.,0.5),(1.,1.5),(-1.,1.5),(-1.,0.5)));IFCINDEXEDPOLYCURVE(@7,$,.F.);\
    IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,@8);IFCPLANE(@2)";

/// The volume is the area times the way of its centre, which lies 1 to the right of the path.
#[test]
fn sweeps_along_a_path() {
    for (ends, way) in [("$,$", 18.0), ("0.,1.", 18.0), ("0.5,1.5", 10.0), ("0.2,0.7", 5.0)] {
        assert_volume(&format!("{PATH};IFCFIXEDREFERENCESWEPTAREASOLID(@9,@2,@6,{ends},@3)"), 2.0 * way, 0.0);
        assert_volume(&format!("{PATH};IFCSURFACECURVESWEPTAREASOLID(@9,$,@6,{ends},@10)"), 2.0 * way, 0.0);
    }
    let lengths = "IFCLENGTHMEASURE(4.),IFCLENGTHMEASURE(12.)";
    assert_volume(&format!("{PATH};IFCFIXEDREFERENCESWEPTAREASOLID(@9,$,@6,{lengths},@3)"), 20.0, 0.0);
    let ring = format!("{PATH};IFCCIRCLE(@2,5.)");
    assert_volume(&format!("{ring};IFCFIXEDREFERENCESWEPTAREASOLID(@9,$,@11,1.,2.,@3)"), 12.0, CHORDS);
    assert_volume(&format!("{ring};IFCFIXEDREFERENCESWEPTAREASOLID(@9,$,@11,$,$,@3)"), 24.0 * PI, CHORDS);
    // On a cylinder the profile's X axis points outward, so its centre lies above the path.
    let cylinder = "IFCCYLINDRICALSURFACE(@2,5.);IFCSURFACECURVESWEPTAREASOLID(@9,$,@11,1.,2.,@12)";
    assert_volume(&format!("{ring};{cylinder}"), 10.0, CHORDS);
    let wall = "IFCARBITRARYOPENPROFILEDEF(.CURVE.,$,@6);IFCSURFACEOFLINEAREXTRUSION(@11,@2,@3,1.)";
    assert_volume(&format!("{PATH};{wall};IFCSURFACECURVESWEPTAREASOLID(@9,$,@6,$,$,@12)"), 32.0, 0.0);
}

#[test]
fn swept_disks() {
    let line = "IFCVECTOR(@3,2.);IFCLINE(@1,@5)";
    assert_volume(&format!("{line};IFCSWEPTDISKSOLID(@6,2.,1.,1.,3.)"), 12.0 * PI, 2.0 * CHORDS);
    // Round a bend a disk has 24 corners.
    let bent = "IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(5.,0.,0.),(5.,5.,0.),(5.,5.,5.)));IFCINDEXEDPOLYCURVE(@5,$,.F.)";
    assert_volume(&format!("{bent};IFCSWEPTDISKSOLID(@6,1.,$,$,$)"), 15.0 * 12.0 * (PI / 12.0).sin(), 0.0);
}

#[test]
fn sectioned_solids_and_tapered_revolutions() {
    let profiles = "IFCRECTANGLEPROFILEDEF(.AREA.,$,$,2.,1.);IFCRECTANGLEPROFILEDEF(.AREA.,$,$,2.,3.)";
    let positions = |[from, to]: [f64; 2], left: f64| {
        let at = |along: f64| format!("IFCPOINTBYDISTANCEEXPRESSION(IFCLENGTHMEASURE({along:?}),{left:?},$,$,@6)");
        format!("{};{};IFCAXIS2PLACEMENTLINEAR(@13,$,$);IFCAXIS2PLACEMENTLINEAR(@14,$,$)", at(from), at(to))
    };
    for (along, left, last, volume) in [([2.0, 8.0], 0.0, 12, 24.0), ([2.0, 14.0], 1.0, 11, 20.0)] {
        let solid = format!("IFCSECTIONEDSOLIDHORIZONTAL(@6,(@11,@{last}),(@15,@16))");
        assert_volume(&format!("{PATH};{profiles};{};{solid}", positions(along, left)), volume, 0.0);
    }
    let ends = "IFCDIRECTION((1.,0.,0.));IFCDIRECTION((0.,1.,0.));IFCCARTESIANPOINT((10.,6.,0.));\
        IFCAXIS2PLACEMENT3D(@1,@13,@3);IFCAXIS2PLACEMENT3D(@15,@14,@3)";
    assert_volume(&format!("{PATH};{profiles};{ends};IFCSECTIONEDSPINE(@6,(@11,@11),(@16,@17))"), 32.0, 0.0);

    let axis = "IFCCARTESIANPOINT((5.,0.,0.));IFCDIRECTION((0.,1.,0.));IFCAXIS1PLACEMENT(@7,@8)";
    assert_volume(&format!("{profiles};{axis};IFCREVOLVEDAREASOLIDTAPERED(@5,@2,@9,1.,@6)"), 20.0, 0.003);
}

#[test]
fn a_bounded_half_space_has_no_end() {
    let records = "IFCCARTESIANPOINT((0.,0.,3.));IFCAXIS2PLACEMENT3D(@5,$,$);IFCPLANE(@6);\
        IFCCARTESIANPOINTLIST2D(((-1.,-1.),(1.,-1.),(1.,1.),(-1.,1.),(-1.,-1.)));IFCINDEXEDPOLYCURVE(@8,$,.F.);\
        IFCCARTESIANPOINT((0.,0.,-5000.));IFCAXIS2PLACEMENT3D(@10,$,$);IFCPOLYGONALBOUNDEDHALFSPACE(@7,.F.,@11,@9)";
    assert_volume(&format!("{records};IFCBOOLEANCLIPPINGRESULT(.DIFFERENCE.,@4,@12)"), 23.0, 0.0);
}

/// Only what lies in the block at the origin is left.
#[test]
fn pyramids_and_mapped_items_lie_where_the_specification_says() {
    assert_volume("IFCRECTANGULARPYRAMID(@2,2.,3.,4.);IFCBOOLEANRESULT(.INTERSECTION.,@4,@5)", 2.0, 0.0);
    // With no second axis, a first axis that points back mirrors.
    let mapped = "IFCSHAPEREPRESENTATION(@0,'Body','CSG',(@4));IFCREPRESENTATIONMAP(@2,@5);IFCDIRECTION((-1.,0.,0.));\
        IFCCARTESIANPOINT((1.,1.,0.));IFCCARTESIANTRANSFORMATIONOPERATOR3D(@7,$,@8,$,$);IFCMAPPEDITEM(@6,@9)";
    assert_volume(&format!("{mapped};IFCBOOLEANRESULT(.INTERSECTION.,@4,@10)"), 8.0, 0.0);
}

#[test]
fn an_irregular_network_leaves_out_its_voids() {
    let points = "IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(3.,0.,0.),(0.,4.,0.),(0.,0.,5.),(-9.,-9.,-9.)))";
    let network = "IFCTRIANGULATEDIRREGULARNETWORK(@5,$,.F.,((1,3,2),(1,2,4),(1,2,5),(2,3,4),(3,1,4)),$,(0,1,-2,0,7))";
    assert_volume(&format!("{points};{network}"), 10.0, 0.0);
}
