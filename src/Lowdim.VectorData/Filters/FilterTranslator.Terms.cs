using System.Linq.Expressions;
using Microsoft.Extensions.VectorData.ProviderServices;

namespace Lowdim.VectorData;

// The operands of conditions: properties, constants, and the conversions between them.
internal sealed partial class FilterTranslator
{
    // The range of each type that is stored as an integer.
    private static readonly Dictionary<string, (long Min, long Max)> Ranges = new()
    {
        ["sbyte"] = (sbyte.MinValue, sbyte.MaxValue),
        ["byte"] = (0, byte.MaxValue),
        ["short"] = (short.MinValue, short.MaxValue),
        ["ushort"] = (0, ushort.MaxValue),
        ["int"] = (int.MinValue, int.MaxValue),
        ["uint"] = (0, uint.MaxValue),
        ["long"] = (long.MinValue, long.MaxValue),
    };

    private static bool IsNullable(Type type) => Nullable.GetUnderlyingType(type) is not null;

    private static bool IsNaN(object? value) => value is double.NaN or float.NaN;

    private static StoredType CommonType(Expression whole, StoredType? left, StoredType? right) =>
        left is { IsComparable: true } && left.Name == right?.Name ? left
        : throw Refusal(whole, $"it compares {left?.Name ?? "an unknown type"} with {right?.Name ?? "an unknown type"}");

    private Term Operand(Expression expression)
    {
        if (ClosedExpression.TryEvaluate(expression, out object? value))
        {
            return new(null, value is null ? null : StoredType.Of(value.GetType()), value);
        }

        if (PropertyIn(expression) is { } property)
        {
            return property is VectorPropertyModel
                ? throw Refusal(expression, "it is a vector")
                : new(ColumnOf(property), StoredType.Of(property.Type));
        }

        return expression switch
        {
            ParameterExpression item when _items.TryGetValue(item, out var term) => term,
            UnaryExpression { NodeType: ExpressionType.Convert or ExpressionType.ConvertChecked } cast => Converted(cast),
            MemberExpression { Member.Name: "Value", Expression: { } nullable } when IsNullable(nullable.Type) => Operand(nullable),
            BinaryExpression { NodeType: ExpressionType.Coalesce, Conversion: null } either => Coalesced(either),
            UnaryExpression { NodeType: ExpressionType.ArrayLength } length => CountOf(length, length.Operand),
            MemberExpression { Member.Name: "Count", Expression: { } list } => CountOf(expression, list),
            _ => new($"({TryCondition(expression) ?? throw Refusal(expression)} IS 1)", StoredType.Of(typeof(bool))),
        };
    }

    private PropertyModel? PropertyIn(Expression expression)
    {
        string? name = expression switch
        {
            MemberExpression member when IsRecord(member.Expression) => member.Member.Name,
            MethodCallExpression { Method.Name: "get_Item", Arguments: [var key] } indexer
                when IsRecord(indexer.Object) && ClosedExpression.TryEvaluate(key, out object? value) => value as string,
            _ => null,
        };
        return name is null ? null : model.PropertyMap.GetValueOrDefault(name)
            ?? throw new InvalidOperationException($"The filter names '{name}', which is not a stored property of the record.");

        // Generic code reaches the record through a cast to its constraint.
        bool IsRecord(Expression? owner) =>
            (owner is UnaryExpression { NodeType: ExpressionType.Convert } cast ? cast.Operand : owner) == record;
    }

    // Only conversions that keep every value pass, since SQLite would not round or wrap as C# does.
    private Term Converted(UnaryExpression cast)
    {
        var term = Operand(cast.Operand);
        var (from, to) = (term.Type!, StoredType.Of(cast.Type));
        if (cast.Method is null && (to is null ? cast.Type == typeof(object) || cast.Type.IsInterface : to.Name == from.Name))
        {
            return term;
        }

        if (cast.Operand.Type == typeof(object))
        {
            throw new InvalidCastException($"The filter casts '{cast.Operand}' to {cast.Type.Name}, but its type is {from.Name}.");
        }

        bool isWhole = Ranges.TryGetValue(from.Name, out var range);
        return to?.Name switch
        {
            "double" when isWhole || from.Name == "float" => new(from.Name == "long" ? $"CAST({term.Sql} AS REAL)" : term.Sql, to),
            "float" when isWhole && range.Max <= ushort.MaxValue => term with { Type = to },
            { } name when isWhole && Ranges.TryGetValue(name, out var wider) && wider.Min <= range.Min && wider.Max >= range.Max =>
                term with { Type = to },
            _ => throw Refusal(cast, $"it converts a stored {from.Name} to {to?.Name ?? cast.Type.Name}. Convert the other side instead"),
        };
    }

    private Term Coalesced(BinaryExpression either)
    {
        var (first, second) = (Operand(either.Left), Operand(either.Right));
        return first.Sql is null ? (first.IsNull ? second : first)
            : second.IsNull ? first
            : new($"coalesce({first.Sql}, {second.Sql ?? Bind(second.Value, either)})", CommonType(either, first.Type, second.Type));
    }

    /// <summary>SQL that gives a stored value, or else a .NET constant.</summary>
    private readonly record struct Term(string? Sql, StoredType? Type, object? Value = null)
    {
        public bool IsNull => Sql is null && Value is null;
    }
}
