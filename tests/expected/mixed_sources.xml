<?xml version="1.0" encoding="utf-8"?>
<!-- An invented model, with every kind of source that is read. -->
<nrml xmlns="http://openquake.org/xmlns/nrml/0.5" xmlns:gml="http://www.opengis.net/gml">
<sourceModel name="mixed"><sourceGroup tectonicRegion="Active Shallow Crust">
<areaSource id="A" name="area">
 <areaGeometry><gml:Polygon><gml:exterior><gml:LinearRing>
  <gml:posList>13.0 42.0 13.6 42.0 13.5 42.5 12.9 42.4</gml:posList>
 </gml:LinearRing></gml:exterior></gml:Polygon>
 <upperSeismoDepth>1</upperSeismoDepth><lowerSeismoDepth>15</lowerSeismoDepth></areaGeometry>
 <magScaleRel>WC1994</magScaleRel><ruptAspectRatio>1.5</ruptAspectRatio>
 <truncGutenbergRichterMFD aValue="3.8" bValue="1.0" minMag="5.0" maxMag="6.8"/>
 <nodalPlaneDist><nodalPlane probability="0.7" strike="135" dip="50" rake="-90"/>
  <nodalPlane probability="0.3" strike="20" dip="90" rake="0"/></nodalPlaneDist>
 <hypoDepthDist><hypoDepth probability="0.4" depth="5"/><hypoDepth probability="0.6" depth="11"/></hypoDepthDist>
</areaSource>
<pointSource id="P" name="point">
 <pointGeometry><gml:Point><gml:pos>14.4 41.6</gml:pos></gml:Point>
 <upperSeismoDepth>0</upperSeismoDepth><lowerSeismoDepth>20</lowerSeismoDepth></pointGeometry>
 <magScaleRel>WC1994</magScaleRel><ruptAspectRatio>2</ruptAspectRatio>
 <incrementalMFD minMag="5.25" binWidth="0.5"><occurRates>0.02 0.007 0.002 0.001</occurRates></incrementalMFD>
 <nodalPlaneDist><nodalPlane probability="1" strike="300" dip="35" rake="90"/></nodalPlaneDist>
 <hypoDepthDist><hypoDepth probability="1" depth="8"/></hypoDepthDist>
</pointSource>
<simpleFaultSource id="F" name="floating">
 <simpleFaultGeometry><gml:LineString><gml:posList>15.0 41.0 15.2 40.8 15.5 40.7</gml:posList></gml:LineString>
 <dip>55</dip><upperSeismoDepth>2</upperSeismoDepth><lowerSeismoDepth>14</lowerSeismoDepth></simpleFaultGeometry>
 <magScaleRel>WC1994</magScaleRel><ruptAspectRatio>1.5</ruptAspectRatio>
 <truncGutenbergRichterMFD aValue="3.2" bValue="0.9" minMag="5.6" maxMag="6.9"/>
 <rake>-90</rake>
</simpleFaultSource>
<characteristicFaultSource id="C" name="whole">
 <incrementalMFD minMag="6.6" binWidth="0.1"><occurRates>0.004</occurRates></incrementalMFD>
 <rake>90</rake>
 <surface><simpleFaultGeometry><gml:LineString><gml:posList>16.0 41.4 16.3 41.45</gml:posList></gml:LineString>
 <dip>40</dip><upperSeismoDepth>3</upperSeismoDepth><lowerSeismoDepth>12</lowerSeismoDepth></simpleFaultGeometry></surface>
</characteristicFaultSource>
</sourceGroup></sourceModel>
</nrml>
