using CsCheck;
using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Tests.Records;

public sealed class RecordReaderTests
{
    [Fact]
    public void Numbers_and_text_have_the_stated_form() => Assert.Equal("D804" + "01" + "000000000000F83F" + "04C3A9", Convert.ToHexString(
        RecordWriter.ToBytes(writer =>
        {
            writer.WriteInt(300);
            writer.WriteLong(-1);
            writer.WriteDouble(1.5);
            writer.WriteString("é");
        })));

    [Fact]
    public void Any_whole_number_reads_back() => Assert.All([long.MinValue, long.MaxValue, .. Gen.Long.Draw(500)], value =>
        Assert.Equal(value, new RecordReader(RecordWriter.ToBytes(writer => writer.WriteLong(value))).ReadLong()));

    [Theory]
    [InlineData("00", 0, 0)]
    [InlineData("020E00", 7, 0)]
    [InlineData("061200", 0, 9)]
    [InlineData("020E061200", 7, 9)]
    public void Tagged_fields_that_are_absent_take_their_defaults(string bytes, int first, int third) =>
        Assert.Equal((first, third), RecordReader.Parse(Convert.FromHexString(bytes), ReadFields1And3));

    [Fact]
    public void Format_1_has_no_tagged_fields() =>
        Assert.Equal(((0, 0), 1), RecordReader.Parse(new byte[] { 2 }, reader => (ReadFields1And3(reader), reader.ReadInt()), format: 1));

    [Theory]
    [InlineData("040E00", "a new field")]
    [InlineData("020E080E00", "a new field")]
    [InlineData("00020E", "a new field")]
    [InlineData("020E", null)]
    [InlineData("01", null)]
    public void An_unknown_field_is_a_later_releases_and_a_broken_one_is_damage(string bytes, string? later) => Assert.Equal(
        later, RecordReader.WhatIsLater(Assert.Throws<InvalidDataException>(() => RecordReader.Parse(Convert.FromHexString(bytes), ReadFields1And3))));

    [Fact]
    public void A_count_past_the_end_is_refused_before_anything_is_allocated() => Assert.Throws<InvalidDataException>(() =>
        new RecordReader(RecordWriter.ToBytes(writer => writer.WriteInt(int.MaxValue))).ReadArray<double>());

    private static (int, int) ReadFields1And3(RecordReader reader) =>
        reader.EndFields((reader.ReadTag(1) ? reader.ReadInt() : 0, reader.ReadTag(3) ? reader.ReadInt() : 0));
}
