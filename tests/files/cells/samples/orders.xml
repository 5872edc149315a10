<?xml version="1.0"?>
<?mso-application progid="Excel.Sheet"?>
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
 <Styles>
  <Style ss:ID="Default" ss:Name="Normal"><Font ss:FontName="Calibri"/><NumberFormat/></Style>
  <Style ss:ID="date"><NumberFormat ss:Format="Short Date"/></Style>
  <Style ss:ID="volume"><NumberFormat ss:Format="#,##0\ &quot;m3&quot;"/></Style>
  <Style ss:ID="percent"><NumberFormat ss:Format="Percent"/></Style>
  <Style ss:ID="share" ss:Parent="percent"/>
  <Style ss:ID="time"><NumberFormat ss:Format="Short Time"/></Style>
  <Style ss:ID="duration"><NumberFormat ss:Format="[h]:mm"/></Style>
  <Style ss:ID="struck"><Font ss:StrikeThrough="1"/></Style>
 </Styles>
 <Worksheet ss:Name="Orders">
  <Table>
   <Column ss:StyleID="date"/>
   <Column ss:Index="6" ss:Hidden="1"/>
   <Row><Cell ss:MergeAcross="2"><Data ss:Type="String">März 润滑油</Data></Cell></Row>
   <Row>
    <Cell><Data ss:Type="String">Date</Data></Cell><Cell><Data ss:Type="String">Stream</Data></Cell>
    <Cell><Data ss:Type="String">Qty</Data></Cell><Cell><Data ss:Type="String">Yield</Data></Cell>
    <Cell><Data ss:Type="String">Hours</Data></Cell><Cell><Data ss:Type="String">Firm</Data></Cell>
   </Row>
   <Row>
    <Cell><Data ss:Type="DateTime">2027-03-05T00:00:00.000</Data></Cell>
    <Cell ss:MergeDown="1"><Data ss:Type="String">Bright stock</Data></Cell>
    <Cell ss:StyleID="volume"><Data ss:Type="Number">2800.25</Data></Cell>
    <Cell ss:StyleID="share"><Data ss:Type="Number">0.615</Data></Cell>
    <Cell ss:StyleID="time"><Data ss:Type="DateTime">1899-12-31T06:30:00.000</Data></Cell>
    <Cell><Data ss:Type="String">Y</Data></Cell>
   </Row>
   <Row>
    <Cell><Data ss:Type="Number">46456</Data></Cell>
    <Cell ss:Index="3"><Data ss:Type="Number">3100</Data><Comment><ss:Data><Font>Cancelled by phone</Font></ss:Data></Comment></Cell>
    <Cell ss:Formula="=1/0"><Data ss:Type="Error">#DIV/0!</Data></Cell>
    <Cell ss:StyleID="duration"><Data ss:Type="DateTime">1900-01-01T06:00:00.000</Data></Cell>
   </Row>
   <Row ss:Hidden="1">
    <Cell><Data ss:Type="DateTime">2027-03-13T00:00:00.000</Data></Cell>
    <Cell ss:StyleID="struck"><Data ss:Type="String">SN150</Data></Cell>
    <Cell ss:Formula="=R[-1]C*2"><Data ss:Type="Number">6200</Data></Cell>
   </Row>
   <Row>
    <Cell><Data ss:Type="DateTime">2027-03-16T00:00:00.000</Data></Cell>
    <Cell><ss:Data ss:Type="String" xmlns="http://www.w3.org/TR/REC-html40"><S>SN150</S><Font> SN500</Font></ss:Data></Cell>
    <Cell ss:Formula="=R[-1]C-2*R[-2]C"><Data ss:Type="Number">0</Data></Cell>
   </Row>
  </Table>
  <ConditionalFormatting xmlns="urn:schemas-microsoft-com:office:excel">
   <Range>R3C1:R4C2</Range>
   <Condition><Value1>RC6="N"</Value1><Format Style="text-line-through:single"/></Condition>
  </ConditionalFormatting>
 </Worksheet>
 <Worksheet ss:Name="Old">
  <Table><Row><Cell><Data ss:Type="String">kept</Data></Cell></Row></Table>
  <WorksheetOptions xmlns="urn:schemas-microsoft-com:office:excel"><Visible>SheetHidden</Visible></WorksheetOptions>
 </Worksheet>
</Workbook>
