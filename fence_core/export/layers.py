"""The fence polygons as GeoJSON, GeoPackage and KML."""

import io
import json
from html import escape
from xml.etree import ElementTree

import geopandas as gpd
import pyogrio
from shapely.geometry import mapping

from fence_core.campus.layers import WGS84
from fence_core.export.presentation import Presentation
from fence_core.export.shapes import fence_attributes, fence_polygons, layer_description
from fence_core.export.tables import printable
from fence_core.files.coordinates import SYSTEMS
from fence_core.maps import palette
from fence_core.text import formats

# The shifted systems have no EPSG code. A GIS shows their name, and draws them as they are.
_SHIFTED_CRS = (
    'GEOGCS["{0}",DATUM["{0}",SPHEROID["WGS 84",6378137,298.257223563]],'
    'PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]]'
)


def geojson(shown: Presentation, crs: str = "wgs84") -> bytes:
    polygons, rows = fence_polygons(shown, crs), fence_attributes(shown, crs).to_dict("records")
    collection = {
        "type": "FeatureCollection",
        "name": _layer_name(crs),
        "title": shown.title,
        "description": layer_description(shown, crs),
        "features": [
            {"type": "Feature", "properties": row, "geometry": mapping(polygon)}
            for row, polygon in zip(rows, polygons, strict=True)
        ],
    }
    return json.dumps(collection, ensure_ascii=False, allow_nan=False).encode()


def geopackage(shown: Presentation, crs: str = "wgs84") -> bytes:
    system = WGS84 if crs == "wgs84" else _SHIFTED_CRS.format(SYSTEMS[crs])
    shapes = gpd.GeoSeries(fence_polygons(shown, crs), crs=system)
    output = io.BytesIO()
    pyogrio.write_dataframe(
        gpd.GeoDataFrame(fence_attributes(shown, crs), geometry=shapes),
        output,
        layer=_layer_name(crs),
        driver="GPKG",
        geometry_type="Polygon",
        # Older QGIS releases warn about newer GeoPackage versions.
        dataset_options={"VERSION": "1.2"},
        layer_options={"DESCRIPTION": layer_description(shown, crs)},
    )
    return output.getvalue()


def kml(shown: Presentation, crs: str = "wgs84") -> bytes:
    polygons, rows = fence_polygons(shown, crs), fence_attributes(shown, crs).to_dict("records")
    root = ElementTree.Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = _child(root, "Document")
    _child(document, "name", shown.title + ("" if crs == "wgs84" else f", in {SYSTEMS[crs]}"))
    # Viewers read a description as HTML, so it is escaped once more than the rest.
    _child(document, "description", escape(layer_description(shown, crs)))
    for name, colour in (("fence", palette.FENCE), ("misfit", palette.ALERT)):
        style, bgr = _child(document, "Style", id=name), colour[5:] + colour[3:5] + colour[1:3]
        _child(_child(style, "LineStyle"), "color", f"ff{bgr}")
        _child(_child(style, "PolyStyle"), "color", f"99{bgr}")
    for row, polygon in zip(rows, polygons, strict=True):
        placemark = _child(document, "Placemark")
        serves = f"Serves {row['serves'] or 'nobody'}"
        _child(placemark, "name", row.pop("name"))
        _child(placemark, "description", escape(f"{formats.count(row['bikes'], 'bike')}. {serves}"))
        _child(placemark, "styleUrl", "#fence" if row["fits"] else "#misfit")
        data = _child(placemark, "ExtendedData")
        for name, value in row.items():
            _child(_child(data, "Data", name=name), "value", str(value))
        ring = _child(_child(_child(placemark, "Polygon"), "outerBoundaryIs"), "LinearRing")
        corners = " ".join(f"{lon:.8f},{lat:.8f}" for lon, lat in polygon.exterior.coords)
        _child(ring, "coordinates", corners)
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="UTF-8", xml_declaration=True)


def _layer_name(crs: str) -> str:
    return "fences" if crs == "wgs84" else f"fences_{crs}"


def _child(
    parent: ElementTree.Element, tag: str, text: str = "", /, **attributes: str
) -> ElementTree.Element:
    element = ElementTree.SubElement(parent, tag, attributes)
    element.text = printable(text)
    return element
